import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { blankApp } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { COLUMN_VALUES, KEY_VALUES, RAW } from "../support/column-values.ts";
import { query, SERVERS } from "../support/databases.ts";

const ROWS = 12;
const SEED = 15;

const SERIAL = {
  sqlite: "integer primary key",
  postgres: "serial primary key",
  mysql: "integer auto_increment primary key",
};

/** Tables that send their new rows to a child table, by a rule and by a trigger. */
const DIVERTED = [
  "create sequence ticket",
  "create table ruled (id integer primary key default nextval('ticket'), name varchar(9))",
  "create table ruled_part () inherits (ruled)",
  "create rule divert as on insert to ruled where new.name = 'far' do instead insert into ruled_part values (default, new.name)",
  "create table routed (id serial primary key, name varchar(9))",
  "create table routed_part () inherits (routed)",
  "create function divert() returns trigger language plpgsql as 'begin insert into routed_part values (new.*); return null; end'",
  "create trigger divert before insert on routed for each row when (new.name = 'far') execute function divert()",
];

/** Every value occurs in the first rows, and the rest mix them at random. */
function oddTable(kind, name, isRequired) {
  const types = Object.entries(COLUMN_VALUES[kind]);
  const choices = types.map(([, values]) => (isRequired ? values : [...values, "null"]));
  const mixed = fc.sample(fc.tuple(...choices.map((each) => fc.constantFrom(...each))), {
    seed: SEED,
    numRuns: ROWS,
  });
  const rows = mixed.map((row, n) => `('row', ${row.map((value, i) => choices[i][n] ?? value)})`);
  const columns = types.map(([type], i) => `c${i} ${type} ${isRequired ? "not null" : "null"}`);
  return [
    `create table ${name} (id ${SERIAL[kind]}, name varchar(20) not null, ${columns})`,
    `insert into ${name} (name, ${types.map((_, i) => `c${i}`)}) values ${rows}`,
  ];
}

function schemaFor(kind) {
  const keyed = Object.entries(KEY_VALUES[kind]).flatMap(([type, values], i) => [
    `create table keyed${i} (id ${type} primary key, name varchar(20))`,
    `insert into keyed${i} values ${values.map((value) => `(${value}, 'row')`)}`,
  ]);
  return [
    ...(kind === "mysql" ? ["set sql_mode = 'ALLOW_INVALID_DATES'"] : []),
    ...oddTable(kind, "strict_row", true),
    ...oddTable(kind, "loose_row", false),
    ...keyed,
    ...(kind === "postgres" ? DIVERTED : []),
    ...(kind === "sqlite"
      ? []
      : [
          `create table payment (payment_id ${SERIAL[kind].replace(" primary key", "")}, paid_on date not null, amount integer not null, primary key (payment_id, paid_on))`,
          "insert into payment (paid_on, amount) values ('2024-05-01', 1), ('2024-05-01', 2)",
          "delete from payment where amount = 2",
        ]),
    `create table note (id ${SERIAL[kind]}, phone varchar(9) not null, code varchar(9) not null check (code <> ''), data json, seen timestamp null unique)`,
    `insert into note (phone, code, data, seen) values ('1', 'a', '{"n": 12345678901234567890, "k": "a"}', '2024-05-01 09:00:00')`,
    ...(kind === "sqlite"
      ? ["create table lost (code varchar(9) primary key)", "insert into lost values ('a'), (null)"]
      : []),
  ];
}

const rowsIn = (csv) =>
  csv
    .replace(/"[^"]*"/g, "x")
    .trimEnd()
    .split("\r\n").length - 1;

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

describe.each(Object.keys(COLUMN_VALUES))("%s", (kind) => {
  let database, url, server, page, classes;
  const types = Object.keys(COLUMN_VALUES[kind]);
  const propertyOf = (type) => `c${types.indexOf(type)}`;

  beforeAll(async () => {
    database = await SERVERS[kind]();
    url = await database.create();
    await query(url, ...schemaFor(kind));
    const app = blankApp();
    await app.ok(["import-database", url]);
    await app.ok("generate-all *");
    await app.ok("compile");
    ({ classes } = JSON.parse((await app.ok("describe --json")).stdout));
    server = await app.serve({ env: { DATABASE_URL: url, DB_CREATE: "none", TZ: "Asia/Tokyo" } });
    page = await browser.newPage();
  });
  afterAll(async () => {
    await server?.stop();
    await database.close();
  });

  async function send(path, method = "GET", body = undefined, status = 200) {
    const headers = body && { "content-type": "application/json" };
    const response = await server.fetch(path, { method, headers, body });
    const text = await response.text();
    expect(
      response.status,
      `${method} ${path}: ${text.slice(0, 900)}\n${server.result.output.slice(-1500)}`,
    ).toBe(status);
    return text;
  }
  const patch = async (path, values, status) =>
    JSON.parse(await send(`/api/${path}`, "PATCH", JSON.stringify(values), status));

  async function submit(path, values) {
    await page.goto(server.address + path);
    const refused = await page.evaluate((typed) => {
      const form = document.querySelector("main form[method=post]");
      for (const [name, text] of Object.entries(typed)) form.elements[name].value = text;
      return [...form.querySelectorAll(":invalid")].map((each) => each.outerHTML);
    }, values);
    expect(refused, path).toEqual([]);
    const [response] = await Promise.all([
      page.waitForResponse((each) => each.request().method() === "POST"),
      page.evaluate(() => document.querySelector("main form[method=post]").requestSubmit()),
    ]);
    if (response.status() !== 303)
      expect.fail(`${path}: ${await page.innerText("[role=alert], h1")}`);
    await page.waitForURL(/show/);
  }

  describe.each([
    ["strictRow", "strict_row"],
    ["looseRow", "loose_row"],
  ])("%s", (name, table) => {
    const ids = Array.from({ length: ROWS }, (_, n) => n + 1);
    const stored = () =>
      query(
        url,
        `select ${types.map((_, i) => `${RAW[kind](`c${i}`)} as c${i}`)} from ${table} order by id`,
      );
    const names = () => query(url, `select distinct name from ${table}`);

    it("lists, sorts, shows and exports every value", async () => {
      const { properties } = classes.find((each) => each.table === table);
      expect(properties).toHaveLength(types.length + 1);
      for (const each of properties.filter(({ type }) => !/Text|Json|Bytes|list|\[\]/.test(type)))
        await send(`/${name}?max=100&sort=${each.name}`);
      await send(`/${name}?q=a`);
      const texts = [await send(`/${name}/export`), await send(`/api/${name}?max=100`)];
      expect(rowsIn(texts[0])).toBe(ROWS);
      for (const id of ids) texts.push(await send(`/${name}/show/${id}`));
      for (const text of texts) expect(text).not.toMatch(/\[object |Invalid Date|undefined/);
    });

    it("changes nothing else when a name is edited as JSON", async () => {
      const before = await stored();
      for (const id of ids) {
        const record = JSON.parse(await send(`/api/${name}/${id}`));
        await send(`/api/${name}/${id}`, "PUT", JSON.stringify({ ...record, name: "json" }));
      }
      expect(await stored()).toEqual(before);
      expect(await names()).toEqual([{ name: "json" }]);
    });

    it("changes nothing else when a name is edited in a browser", async () => {
      const before = await stored();
      for (const id of ids) await submit(`/${name}/edit/${id}`, { name: "form" });
      expect(await stored()).toEqual(before);
      expect(await names()).toEqual([{ name: "form" }]);
    });
  });

  it.each(Object.entries(KEY_VALUES[kind]).map((each, i) => [...each, `keyed${i}`]))(
    "finds each row by a key of the type %s",
    async (_, values, name) => {
      expect(rowsIn(await send(`/${name}/export`))).toBe(values.length);
      for (const { id } of JSON.parse(await send(`/api/${name}`)).items) {
        await send(`/${name}/show/${encodeURIComponent(id)}`);
        await patch(`${name}/${encodeURIComponent(id)}`, { name: "found" });
      }
      expect(await query(url, `select distinct name from ${name}`)).toEqual([{ name: "found" }]);
    },
  );

  it("allows blank text where the database does, and checks what has changed", async () => {
    expect(await patch("note/1", { phone: "" })).toMatchObject({ phone: "" });
    expect((await patch("note/1", { code: "", phone: "1".repeat(10) }, 422)).errors).toMatchObject([
      { field: "phone", code: "maxSize.exceeded" },
      { field: "code", code: "blank" },
    ]);
  });

  it("keeps the digits of a number in JSON when another key is edited", async () => {
    const data = async () => (await query(url, "select data from note where id = 1"))[0].data;
    expect(await send("/api/note/1")).toContain("12345678901234567890");
    const record = JSON.parse(await send("/api/note/1"));
    await patch("note/1", { data: { ...record.data, k: "b" } });
    expect(await data()).toBe('{"n":12345678901234567890,"k":"b"}');
    expect(await send("/note/edit/1")).toContain("12345678901234567890");
    await submit("/note/edit/1", { data: '{"n": 12345678901234567891, "k": "b"}' });
    expect(await data()).toBe('{"n":12345678901234567891,"k":"b"}');
    await send("/api/note/1", "PATCH", '{"data": {"n": 12345678901234567892, "k": "b"}}');
    expect(await data()).toBe('{"n":12345678901234567892,"k":"b"}');
  });

  const EDITS = {
    sqlite: { integer: "9223372036854775806", datetime: "2030-01-01T00:00:00.000Z" },
    postgres: {
      "text[]": ['a"b', "c,d", "NULL"],
      inet: "10.0.0.2",
      interval: "3 days",
      date: "2030-01-01",
    },
    mysql: {
      "set('a', 'b c')": ["b c"],
      "bigint unsigned": "18446744073709551614",
      "binary(4)": "0000ff00",
      "bit(8)": 255,
    },
  };

  it.each(Object.entries(EDITS[kind]))("stores a new value of the type %s", async (type, value) => {
    await patch("strictRow/1", { [propertyOf(type)]: value });
    expect(JSON.parse(await send("/api/strictRow/1"))[propertyOf(type)]).toEqual(value);
  });

  if (kind === "postgres") {
    it("shows an endless time, and reads an instant whatever the server's zone", async () => {
      expect(await send("/strictRow/show/2")).toContain("-infinity");
      const instants = "select timestamptz '1900-01-01 00:00:00.000123+00' as at";
      expect(await query(url, "set timezone = 'Asia/Kathmandu'", instants)).toEqual([
        { at: "1900-01-01T00:00:00.000123Z" },
      ]);
    });
  }

  if (kind === "mysql") {
    it("gives a new row a key of sixteen bytes", async () => {
      const { id } = JSON.parse(await send("/api/keyed1", "POST", '{"name": "new"}', 201));
      expect(
        await query(url, "select lower(hex(id)) as id from keyed1 where name = 'new'"),
      ).toEqual([{ id }]);
      await submit("/keyed1/create", { name: "typed" });
    });
  }

  if (kind === "postgres") {
    it.each(["ruled", "routed"])("learns the id of a row that %s diverts", async (table) => {
      for (const name of ["far", "near"]) {
        const { id } = JSON.parse(
          await send(`/api/${table}`, "POST", JSON.stringify({ name }), 201),
        );
        expect(await query(url, `select name from ${table} where id = ${id}`)).toEqual([{ name }]);
      }
    });
  }

  if (kind !== "sqlite") {
    it("lets the database number a serial inside a composite key", async () => {
      expect(await send("/payment/create")).not.toContain('name="paymentId"');
      const body = '{"paidOn": "2024-05-01", "amount": 3}';
      const { id, paymentId } = JSON.parse(await send("/api/payment", "POST", body, 201));
      expect(paymentId).toBe(3);
      expect(await patch(`payment/${id}`, { amount: 4 })).toMatchObject({ paymentId, amount: 4 });
    });
  }

  if (kind === "sqlite") {
    it("writes and compares instants as the column spells them", async () => {
      const note = (seen) => JSON.stringify({ phone: "2", code: "b", seen });
      const { errors } = JSON.parse(
        await send("/api/note", "POST", note("2024-05-01T09:00:00Z"), 422),
      );
      expect(errors).toMatchObject([{ field: "seen", code: "unique" }]);
      await send("/api/note", "POST", note("2024-05-01T08:00:00Z"), 201);
      expect(await query(url, "select seen from note order by seen")).toEqual([
        { seen: "2024-05-01 08:00:00" },
        { seen: "2024-05-01 09:00:00" },
      ]);
    });

    it("exports a row that has no id", async () => {
      expect(await send("/lost/export")).toBe("Id,Code\r\n,\r\na,a\r\n");
    });
  }
});
