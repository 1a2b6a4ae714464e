import { join } from "node:path";
import { expect, it } from "vitest";
import { blankApp } from "./app.ts";
import { query } from "./databases.ts";
import { schemaIn } from "./migration-suite.ts";
import { CHECKOUT } from "./scratch.ts";

/** One script for three dialects: `SERIAL`, `STAMP` and `BYTES` are types, and double quotes name. */
export function inDialect(kind, script) {
  const types = {
    sqlite: { SERIAL: "integer primary key", STAMP: "timestamp", BYTES: "blob", FLAG: "boolean" },
    postgres: { SERIAL: "serial primary key", STAMP: "timestamp", BYTES: "bytea", FLAG: "boolean" },
    mysql: {
      SERIAL: "integer auto_increment primary key",
      STAMP: "datetime",
      BYTES: "blob",
      FLAG: "bit(1)",
    },
  }[kind];
  const typed = script.replace(/SERIAL|STAMP|BYTES|FLAG/g, (name) => types[name]);
  return (kind === "mysql" ? typed.replaceAll('"', "`") : typed)
    .split(";")
    .filter((each) => each.trim());
}

/** Serves an app on a database that it must not change the schema of. */
export async function visiting(app, url, visit) {
  const before = await schemaIn(url);
  await app.ok("generate-all *");
  const server = await app.serve({ env: { DATABASE_URL: url, DB_CREATE: "none" } });
  const send = async (method, path, body, failure) => {
    const response = await server.fetch(`/api/${path}`, {
      method,
      headers: { "content-type": "application/json" },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    expect(
      failure ? response.status === failure : response.ok,
      `${method} ${path}: ${text}\n${server.result.output}`,
    ).toBe(true);
    return text && JSON.parse(text);
  };
  const page = async (path, form) => {
    const response = await server.fetch(
      path,
      form && { method: "POST", body: new URLSearchParams(form) },
    );
    expect(response.status, `${path}\n${server.result.output}`).toBe(form ? 303 : 200);
    return response.text();
  };
  try {
    await visit({ send, page });
  } finally {
    await server.stop();
  }
  expect(await schemaIn(url)).toEqual(before);
}

// The lending library's catalogue and a small hierarchy, named by GORM's rules and numbered as Hibernate does.
const gormSchema = (kind) => {
  const id = {
    sqlite: "integer primary key",
    postgres: "bigint primary key",
    mysql: "bigint auto_increment primary key",
  }[kind];
  return `${kind === "postgres" ? "create sequence hibernate_sequence start 100;" : ""}
  create table subject_group (id ${id}, version bigint not null, heading varchar(255) not null, broader_id bigint, narrower_idx integer);
  create table holding (id ${id}, version bigint not null, title varchar(180) not null, synopsis text, jacket BYTES, subject_id bigint,
    date_created STAMP not null, last_updated STAMP not null);
  create table tome (id bigint primary key, isbn varchar(255) not null, page_total integer, cover varchar(255) not null, large_print FLAG not null,
    foreign key (id) references holding (id));
  create table dvdbox (id bigint primary key, disc_total integer not null, age_band varchar(3) not null, foreign key (id) references holding (id));
  create table dvdbox_subtitle_credits (subtitle_credits bigint, subtitle_credits_idx varchar(255), subtitle_credits_elt varchar(255) not null);
  create table holding_search_words (holding_id bigint, search_words_string varchar(255), foreign key (holding_id) references holding (id));
  create table penman (id ${id}, version bigint not null, given_name varchar(255) not null, family_name varchar(60) not null,
    home_page varchar(255) not null, born_in smallint);
  create table written_by (penman_ref bigint not null, tome_id bigint not null, primary key (penman_ref, tome_id),
    foreign key (penman_ref) references penman (id), foreign key (tome_id) references tome (id));
  create table shelf_copy (sticker_code varchar(255) primary key, holding_id bigint not null, price_paid numeric(19, 2) not null, shelf_row integer,
    staff_note varchar(255), wear varchar(255) not null, foreign key (holding_id) references holding (id));
  create table vessel (id ${id}, version bigint not null, class varchar(255) not null, userid varchar(255) not null, masts integer);
  create table flag (id ${id}, version bigint not null, colour varchar(255) not null);
  create table vessel_flag (vessel_flags_id bigint, flag_id bigint, foreign key (vessel_flags_id) references vessel (id));
  insert into subject_group values (1, 0, 'Fiction', null, null);
  insert into holding values (2, 3, 'Salt Roads', null, null, 1, '2011-02-03 04:05:06', '2011-02-03 04:05:06'),
    (3, 0, 'Tides', null, null, null, '2011-02-03 04:05:06', '2011-02-03 04:05:06');
  insert into tome values (2, '9780000000001', 320, 'HARD', true);
  insert into dvdbox values (3, 2, '12+');
  insert into dvdbox_subtitle_credits values (3, 'de', 'Anke');
  insert into holding_search_words values (2, 'sea');
  insert into penman values (4, 0, 'Ida', 'Marsh', 'https://example.com/ida', null);
  insert into written_by values (4, 2);
  insert into shelf_copy values ('A-1', 2, 12.50, 7, null, 'THUMBED');
  insert into vessel values (5, 0, 'port.Ketch', 'ann', 2), (6, 0, 'port.Vessel', 'bob', null);
  insert into flag values (7, 0, 'red');
  insert into vessel_flag values (5, 7)`;
};

const LEGACY = `
  create table "CUSTOMER_MASTER" ("CustNo" SERIAL, "Full Name" varchar(40) not null, "save" integer, "e-mail" varchar(80) unique,
    "level" varchar(10) not null default 'new' check ("level" in ('new', 'gold')), "since" date, "vip" FLAG not null default false,
    "referrer" integer, foreign key ("referrer") references "CUSTOMER_MASTER" ("CustNo"));
  create table products (sku varchar(12) primary key, price numeric(8, 2) not null default 1.50 check (price > 0), "2nd_note" text,
    title text, check (title <> 'nope'));
  create table "order" (id SERIAL, cust integer not null, placed STAMP not null default current_timestamp,
    foreign key (cust) references "CUSTOMER_MASTER" ("CustNo") on delete cascade);
  create table order_line (order_id integer not null, line_no integer not null, sku varchar(12) not null, primary key (order_id, line_no),
    foreign key (order_id) references "order" (id) on delete cascade, foreign key (sku) references products (sku));
  create table wishes (who integer not null, what varchar(12) not null, primary key (who, what),
    foreign key (who) references "CUSTOMER_MASTER" ("CustNo"), foreign key (what) references products (sku));
  create table audit_log (line text);
  create view big_orders as select id from "order";
  insert into "CUSTOMER_MASTER" ("Full Name", "since") values ('Ann <b>', '2001-02-03');
  insert into products (sku) values ('a/1');
  insert into "order" (cust) values (1);
  insert into order_line values (1, 1, 'a/1');
  insert into wishes values (1, 'a/1')`;

const ROUND_TRIP = {
  Team: `name!: string; size: "S" | "M" = "S"; motto?: Text; players!: HasMany<Player>; drills!: OrderedMany<Drill>; sponsors!: HasMany<Sponsor>; kit!: HasOne<Kit>;
    static constraints = { name: { unique: true, maxSize: 20 } };`,
  Player: `team!: BelongsTo<Team>; name!: string; goals: Int = 0; fans?: bigint; pace?: number; fee?: Decimal; fit = true; signed?: Date; born?: LocalDate;
    wakes?: LocalTime; data?: Json; photo?: Bytes; tags: string[] = [];
    static constraints = { name: { unique: "team" }, fee: { scale: 2 } };`,
  Drill: "team!: BelongsTo<Team>;",
  Kit: "team!: BelongsTo<Team>;",
  Sponsor: 'teams!: HasMany<Team>; static mapping = { id: { generator: "uuid" } };',
  Country:
    'declare id: string; visas!: HasMany<Visa>; static mapping = { id: { generator: "assigned" }, version: false };',
  Visa: 'country!: Country; code!: string; static mapping = { id: { composite: ["country", "code"] } };',
};

export async function modelOf(app) {
  const sorted = (members) => members.toSorted((a, b) => a.name.localeCompare(b.name));
  return JSON.parse((await app.ok("describe --json")).stdout).classes.map(
    ({ importedFrom: _table, properties, associations, ...rest }) => ({
      ...rest,
      properties: sorted(properties),
      associations: sorted(associations),
    }),
  );
}

export function importSuite(server, kind) {
  async function databaseWith(script) {
    const url = await server().create();
    await query(url, ...inDialect(kind, script));
    return url;
  }

  it("an imported Grails app opens the database that GORM laid out", async () => {
    const url = await databaseWith(gormSchema(kind));
    const [app, port] = [blankApp(), blankApp()];
    for (const [name, text] of Object.entries({
      Vessel: "class Vessel { String userID\n static hasMany = [flags: Flag] }",
      Ketch: "class Ketch extends Vessel { Integer masts }",
      Flag: "class Flag { String colour }",
    }))
      port.write(`grails-app/domain/port/${name}.groovy`, `package port\n${text}`);
    await app.ok(["import-grails", port.root]);
    await app.ok(["import-grails", join(CHECKOUT, "test/samples/lending-library")]);
    for (const folder of ["desk", "people", "support/DeskSlip.ts"])
      app.remove(`app/domain/${folder}`);

    await visiting(app, url, async ({ send, page }) => {
      expect(await send("GET", "tome/2")).toMatchObject({
        version: 3,
        title: "Salt Roads",
        cover: "HARD",
        largePrint: true,
        searchWords: ["sea"],
        subject: { id: 1 },
        dateCreated: "2011-02-03T04:05:06.000Z",
      });
      expect(await send("GET", "DVDBox/3")).toMatchObject({ subtitleCredits: { de: "Anke" } });
      expect(await send("GET", "shelfCopy/A-1")).toMatchObject({ pricePaid: "12.50", row: 7 });
      expect(await page("/tome/show/2")).toContain("/penman/show/4");
      expect((await send("GET", "ketch")).items).toMatchObject([
        { id: 5, userID: "ann", masts: 2 },
      ]);
      expect(await page("/ketch/show/5")).toContain("/flag/show/7");

      const { id } = await send("POST", "ketch", { userID: "cy", masts: 3, flags: [7] });
      expect(await query(url, `select class from vessel where id = ${id}`)).toEqual([
        { class: "port.Ketch" },
      ]);
      await send("POST", "tome", {
        title: "New",
        isbn: "9780000000002",
        searchWords: ["a", "b"],
        writers: [4],
      });
      await send("PATCH", "tome/2", { title: "Salt", pageTotal: 321 });
      expect(
        await query(
          url,
          "select title, page_total from holding join tome on tome.id = holding.id where tome.id = 2",
        ),
      ).toEqual([{ title: "Salt", page_total: 321 }]);
      await send("DELETE", "tome/2");
      await send("DELETE", "ketch/5");
      const counts = [
        "tome",
        "shelf_copy",
        "written_by",
        "holding_search_words",
        "vessel_flag",
      ].map((table) => `(select count(*) from ${table}) as ${table}`);
      expect(await query(url, `select ${counts}`)).toEqual([
        { tome: 1, shelf_copy: 0, written_by: 1, holding_search_words: 2, vessel_flag: 1 },
      ]);
    });
  });

  it("classes to schema to classes gives the same model", async () => {
    const [first, second] = [blankApp().classes(ROUND_TRIP), blankApp()];
    const env = { DATABASE_URL: await server().create() };
    const script = (await first.ok("schema-export", { env })).stdout;
    await query(env.DATABASE_URL, ...script.split(";\n\n").filter(Boolean));
    await second.ok(["import-database", env.DATABASE_URL]);
    expect(await modelOf(second)).toEqual(await modelOf(first));

    const again = await server().create();
    await query(
      again,
      ...(await second.ok("schema-export", { env })).stdout.split(";\n\n").filter(Boolean),
    );
    expect(await schemaIn(again)).toEqual(await schemaIn(env.DATABASE_URL));
  });

  it("an awkward schema gives pages that list, edit and delete its rows", async () => {
    const [app, url] = [blankApp(), await databaseWith(LEGACY)];
    const { stdout } = await app.ok(["import-database", url]);
    expect(stdout).toMatch(
      /audit_log: skipped: it has no primary key[^]*big_orders: a view, so a read-only class[^]*DB_CREATE=none/,
    );
    expect(stdout).toMatch(/products: only the database checks .*nope/);
    expect(stdout).not.toContain("hunter2");
    const customer = (await modelOf(app)).find(({ name }) => name === "CustomerMaster");
    expect(customer.properties).toMatchObject([
      { name: "eMail", optional: true, constraints: { maxSize: 80, unique: true } },
      { name: "fullName", optional: false, constraints: { maxSize: 40 } },
      { name: "level", values: ["new", "gold"] },
      { name: "saveValue", type: "Int" },
      { name: "since", type: "LocalDate" },
      { name: "vip", type: "boolean" },
    ]);

    await visiting(app, url, async ({ send, page }) => {
      for (const name of ["customerMaster", "products", "order", "orderLine"]) {
        const [edit] = /\/\w+\/show\/[^"]+/.exec(await page(`/${name}`));
        await page(edit);
        await page(edit.replace("show", "edit"));
      }
      expect(await page("/customerMaster")).toContain("Ann &lt;b&gt;");
      await page("/customerMaster/update/1", { fullName: "Anna", level: "gold" });
      expect(await send("GET", "customerMaster/1")).toMatchObject({
        fullName: "Anna",
        level: "gold",
        since: "2001-02-03",
      });
      expect(await send("POST", "customerMaster", { fullName: "Bo" })).toMatchObject({
        id: 2,
        level: "new",
        vip: false,
      });
      const refused = async (values) => (await send("PATCH", "products/a%2F1", values, 422)).errors;
      expect(await refused({ price: "0" })).toMatchObject([{ field: "price", code: "notEqual" }]);
      expect(await refused({ title: "nope" })).toMatchObject([{ code: "check" }]);
      await page("/customerMaster/delete/1", {});
      expect(
        await query(
          url,
          "select (select count(*) from order_line) + (select count(*) from wishes) as n",
        ),
      ).toEqual([{ n: 0 }]);
    });
    await app.check();
    await app.ok("test-app");
  });

  it("what a column cannot hold is a 422, and what it does hold is shown as it is", async () => {
    const [odd, values, shown] = {
      sqlite: ["live boolean, seen datetime", "'f', 1600000000", { live: "f", seen: "1600000000" }],
      postgres: ["token uuid", "null", {}],
      mysql: [
        "stars tinyint(1), mood enum('', 'x') not null default 'x', note varchar(9) charset latin1",
        "3, 'x', 'a'",
        { stars: 3 },
      ],
    }[kind];
    const url = await databaseWith(`
      create table unit (id SERIAL, code varchar(5) not null unique);
      create table part (id integer primary key, weight smallint, price numeric(4, 2), unit_code varchar(5), ${odd},
        foreign key (unit_code) references unit (code));
      insert into part values (1, 1, 1, null, ${values})`);
    const app = blankApp();
    expect((await app.ok(["import-database", url])).stdout).toContain(
      "only the database checks that unit_code refers to unit (code)",
    );
    await visiting(app, url, async ({ send }) => {
      expect(await send("GET", "part/1")).toMatchObject(shown);
      const tooLarge = [{ weight: 99999 }, { price: "123.5" }];
      const refused = {
        sqlite: [],
        postgres: [...tooLarge, { token: "nope" }],
        mysql: [...tooLarge, { note: "日本" }],
      };
      for (const change of [{ unitCode: "none" }, ...refused[kind]])
        await send("PATCH", "part/1", change, 422);
      if (kind === "mysql") expect((await send("GET", "part?note=日本&offset=10")).total).toBe(0);
    });
    await app.ok("test-app");
  });

  it("an imported schema can be migrated onwards", async () => {
    const url = await databaseWith(`
      create table shop (id SERIAL, code varchar(5) not null unique, name varchar(9), city varchar(9), unique (name, city));
      create table land (code varchar(2) primary key);
      insert into shop (code, name, city) values ('a', 'b', 'c')`);
    const [app, env] = [blankApp(), { DATABASE_URL: url, APP_SECRET: "x".repeat(32) }];
    await app.ok(["import-database", url]);
    await app.ok("create-migration");
    await app.ok("prod migrate --fake", { env });
    app.edit("app/domain/Shop.ts", /, unique: [^ ]+/g, "");
    await app.ok("create-domain-class Till shop:Shop land:Land");
    await app.ok("create-migration");
    await app.ok("prod migrate", { env });
    await query(url, "insert into shop (code, name, city) values ('a', 'b', 'c')");
    expect((await schemaIn(url)).filter((line) => line.includes("->"))).toEqual([
      "till land_id -> land code false",
      "till shop_id -> shop id false",
    ]);
  });

  it("a foreign key keeps its actions while the indexes on it come and go", async () => {
    const url = await databaseWith(`
      create table shop (id SERIAL, name varchar(9) not null);
      create table till (id SERIAL, shop_id integer,
        constraint till_shop foreign key (shop_id) references shop (id) on update cascade on delete set null);
      insert into shop (id, name) values (1, 'a');
      insert into till (id, shop_id) values (1, 1)`);
    const [app, env] = [blankApp(), { DATABASE_URL: url, APP_SECRET: "x".repeat(32) }];
    await app.ok(["import-database", url]);
    await app.ok("create-migration");
    await app.ok("prod migrate --fake", { env });
    const before = await schemaIn(url);
    app.edit("app/domain/Till.ts", "version: false", "version: false, shop: { index: true }");
    await app.ok("create-migration");
    await app.ok("prod migrate", { env });
    await app.ok("prod migrate --rollback", { env });
    expect(await schemaIn(url)).toEqual(before);

    app.edit(
      "app/domain/Till.ts",
      "static mapping",
      "static constraints = { shop: { unique: true } };\nstatic mapping",
    );
    await app.ok("create-migration");
    await app.ok("prod migrate", { env });
    await app.ok("prod migrate 2 --rollback", { env });
    await query(url, "update shop set id = 2");
    expect(await query(url, "select id from till where shop_id = 2")).toHaveLength(1);
    await query(url, "delete from shop");
    expect(await query(url, "select shop_id from till")).toEqual([{ shop_id: null }]);
  });

  it("--include and --exclude choose the tables", async () => {
    const [app, url] = [blankApp(), await databaseWith(LEGACY)];
    await app.ok(["db-reverse-engineer", url, "--include", "order*", "--exclude", "order_line"]);
    expect(await modelOf(app)).toMatchObject([
      { name: "Order", properties: [{ name: "cust", type: "Int" }, { name: "placed" }] },
    ]);
    const { code, stderr } = await app.run(["import-database", url, "--include", "prodcts"]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/no table prodcts[^]*products/)]);
  });
}
