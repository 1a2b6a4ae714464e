import { expect, it } from "vitest";
import { blankApp } from "./app.ts";
import { query } from "./databases.ts";
import { inDialect, modelOf, visiting } from "./import-suite.ts";

const OFFICE = `
  create table login (id SERIAL, password varchar(128) not null, username varchar(150) not null unique, api_key varchar(40));
  create table person (id SERIAL, first_name varchar(40) not null, last_name varchar(40) not null, title varchar(40));
  create table customer (id varchar(5) primary key, phone varchar(20) not null, company_name varchar(40) not null);
  create table contact (person_id integer not null, customer_id varchar(5) not null, since date, primary key (person_id, customer_id),
    foreign key (person_id) references person (id), foreign key (customer_id) references customer (id));
  create table "release" (id SERIAL, name varchar(40) not null, version integer not null);
  create table memo (id SERIAL, name varchar(40) not null, version integer not null);
  create table account (id SERIAL, name varchar(40));
  create table ledger (account_id integer, amount integer, foreign key (account_id) references account (id) on delete cascade);
  create table hold (account_id integer, foreign key (account_id) references account (id));
  create table article (id SERIAL, title varchar(40) not null, created_at STAMP not null, updated_at STAMP not null,
    words integer not null, letters integer generated always as (words * 5) stored, shout varchar(40));
  create table tag (id SERIAL, name varchar(40) not null);
  create table article_tags (id SERIAL, article_id integer not null, tag_id integer not null, unique (article_id, tag_id),
    foreign key (article_id) references article (id), foreign key (tag_id) references tag (id));
  create table django_migrations (id SERIAL, app varchar(255));
  create view balances as select account_id, count(*) as entries from ledger group by account_id;
  insert into login (password, username, api_key) values ('pbkdf2-hash', 'ann', 'key-123');
  insert into person (first_name, last_name, title) values ('Ann', 'Lee', 'Manager');
  insert into customer values ('HARBO', '555', 'Harbour Foods');
  insert into contact values (1, 'HARBO', null);
  insert into "release" (name, version) values ('api', 3);
  insert into memo (name, version) values ('a', 0), ('b', 4);
  insert into account (name) values ('acme'), ('held');
  insert into ledger values (1, 10), (1, 20);
  insert into hold values (2);
  insert into tag (name) values ('sea')`;

const SHOUTING = {
  sqlite: [
    "create trigger shouting after insert on article begin update article set shout = upper(new.title) where id = new.id; end",
  ],
  postgres: [
    "create function shout() returns trigger language plpgsql as $$ begin new.shout := upper(new.title); return new; end $$",
    "create trigger shouting before insert on article for each row execute function shout()",
  ],
  mysql: [
    "create trigger shouting before insert on article for each row set new.shout = upper(new.title)",
  ],
};

export function importReportSuite(server, kind) {
  async function databaseWith(script, ...statements) {
    const url = await server().create();
    await query(url, ...inDialect(kind, script), ...statements);
    return url;
  }

  it("an import says what it assumed, and its pages suit the tables", async () => {
    const [app, url] = [blankApp(), await databaseWith(OFFICE, ...SHOUTING[kind])];
    const { stdout } = await app.ok(["import-database", url]);
    for (const line of [
      "django_migrations: passed over: a tool's own records",
      "login: password looks secret",
      "login: api_key looks secret",
      "person: labelled by firstName and lastName",
      "release: version is taken as data",
      "memo: version is taken as the optimistic lock",
      "account: deleting a row also deletes its rows in ledger",
      "hold, ledger: skipped: it has no primary key",
      "article: created_at is filled by the app",
      "article: letters is read-only: the database computes it",
      "article: shout is read-only: it is filled by the trigger shouting",
      "article_tags: taken as the many-to-many Article.tags",
      "balances: a view",
    ])
      expect(stdout).toContain(line);

    await visiting(app, url, async ({ send, page }) => {
      for (const path of ["/login", "/login/show/1", "/login/edit/1", "/api/login"])
        expect(await page(path)).not.toMatch(/pbkdf2|key-123/);
      expect(await page("/login/confirmDelete/1")).toContain("Delete “ann”");
      const [contact] = /\/contact\/show\/[^"]+/.exec(await page("/contact"));
      expect(await page(contact)).toContain("Ann Lee – Harbour Foods");

      await send("PATCH", "release/1", { name: "web" });
      await send("PATCH", "memo/1", { name: "c" });
      const versions = `select r.version as data, m.version as edits from "release" r, memo m where m.id = 1`;
      expect(await query(url, ...inDialect(kind, versions))).toEqual([{ data: 3, edits: 1 }]);

      expect(await page("/account/confirmDelete/1")).toMatch(/deleted too[^]*ledger: 2/);
      expect(await page("/account/confirmDelete/2")).toMatch(/cannot be deleted[^]*hold: 1/);

      const form = await page("/article/create");
      expect(form).toContain('name="tags"');
      expect(form).not.toMatch(/name="(dateCreated|lastUpdated|letters|shout)"/);
      await send("POST", "article", { title: "Tides", words: 2, tags: [1], shout: "no" });
      expect(await send("GET", "article/1")).toMatchObject({
        letters: 10,
        shout: "TIDES",
        dateCreated: expect.stringMatching(/^\d{4}-/),
      });
      expect(await query(url, "select tag_id from article_tags")).toEqual([{ tag_id: 1 }]);

      const { items } = await send("GET", "balances");
      expect(items.map(({ entries }) => Number(entries))).toEqual([2]);
    });
    await app.check();
    await app.ok("test-app");
  });

  it("a flag says whether version is the lock, and later imports keep to that", async () => {
    const [app, url] = [blankApp(), await databaseWith(OFFICE)];
    const flags = ["--version-is-lock", "release", "--version-is-data", "memo"];
    await app.ok(["import-database", url, "--include", "release,memo", ...flags]);
    await app.ok(["import-database", url, "--include", "tag"]);
    expect(app.read("app/domain/Release.ts")).not.toContain("version");
    expect(app.read("app/domain/Memo.ts")).toContain("!: Int;");
    const { stderr } = await app.run(["import-database", url, "--version-is-lock", "tag"]);
    expect(stderr).toContain("tag has no whole-number column version");
  });

  it.each([
    ["a record of the first import", () => {}],
    ["none, as 0.1.0 left it", (app) => app.remove(".sangreal/generated/_imported.json")],
  ])("a changed schema merges into edited classes, with %s", async (_, prepare) => {
    const url = await databaseWith(`
      create table shop (id SERIAL, name varchar(40) not null, fax varchar(20), city varchar(30), secret varchar(50))`);
    const app = blankApp();
    await app.ok(["import-database", url]);
    prepare(app);
    const hasRecord = app.has(".sangreal/generated/_imported.json");
    if (!hasRecord) app.edit("app/domain/Shop.ts", ", password: true", "");
    app
      .edit("app/domain/Shop.ts", "maxSize: 40", "maxSize: 40, minSize: 2")
      .edit(
        "app/domain/Shop.ts",
        /\}\n$/,
        "\n  greet(): string {\n    return this.name;\n  }\n}\n",
      );
    const changes = `alter table shop drop column fax; alter table shop add column phone varchar(25);
      create table till (id SERIAL, shop_id integer not null, foreign key (shop_id) references shop (id))`;
    await query(url, ...inDialect(kind, changes));

    const { stdout } = await app.ok(["import-database", url]);
    const shop = app.read("app/domain/Shop.ts");
    for (const part of [
      "minSize: 2",
      "greet()",
      "phone?: string",
      "phone: { maxSize: 25 }",
      "tills!: HasMany<Till>",
      "password: true",
    ])
      expect(shop).toContain(part);
    expect(shop.includes("fax")).toBe(!hasRecord);
    expect(stdout.includes("Shop.fax has no column any more")).toBe(!hasRecord);
    await app.ok(["import-database", url]);
    expect(app.read("app/domain/Shop.ts")).toBe(shop);

    app.remove("app/domain/Till.ts");
    app.edit("app/domain/Shop.ts", /^.*(tills!|import type \{ Till).*\n/gm, "");
    expect((await app.ok(["import-database", url])).stdout).toContain("till: passed over: class");
    await app.ok(["import-database", url, "--include", "till"]);
    expect((await modelOf(app)).map(({ name }) => name)).toEqual(["Shop", "Till"]);
  });

  it("a reference left empty in a required circle is a 422", async () => {
    const bossKey = "foreign key (boss_id) references clerk (id)";
    const url = await databaseWith(`
      create table shop (id SERIAL, name varchar(9), boss_id integer not null ${kind === "sqlite" ? `, ${bossKey}` : ""});
      create table clerk (id SERIAL, name varchar(9), shop_id integer not null, foreign key (shop_id) references shop (id));
      ${kind === "sqlite" ? "" : `alter table shop add ${bossKey}`}`);
    const app = blankApp();
    expect((await app.ok(["import-database", url])).stdout).toContain("shop is now optional");
    await visiting(app, url, async ({ send }) => {
      for (const path of ["shop", "clerk"]) await send("POST", path, { name: "a" }, 422);
    });
  });

  if (kind !== "postgres") return;

  it("other schemas, partitions and a search vector are reported", async () => {
    const url = await databaseWith(`
      create schema billing;
      create table client (id SERIAL, name text, words tsvector not null);
      create trigger indexing before insert or update on client for each row
        execute function tsvector_update_trigger('words', 'pg_catalog.english', 'name');
      create table billing.client (id SERIAL, name text);
      create table billing.invoice (id SERIAL, client_id integer references public.client on delete cascade);
      create table profile (id integer primary key references billing.client, nickname text);
      create table visit (id integer, day date, client_id integer not null, primary key (id, day)) partition by range (day);
      create table visit_all partition of visit default;
      alter table visit_all add foreign key (client_id) references client;
      insert into client (name) values ('acme');
      insert into billing.invoice (client_id) values (1)`);
    const app = blankApp();
    const { stdout } = await app.ok(["import-database", url]);
    for (const line of [
      "--schema billing imports it",
      "client: deleting a row also deletes its rows in billing.invoice",
      "client: words is read-only",
      "profile: only the database checks that id refers to billing.client (id)",
      "visit: client_id is taken to refer to client",
    ])
      expect(stdout).toContain(line);
    expect(app.read("app/domain/Visit.ts")).toContain("client!: Client;");
    await visiting(app, url, async ({ send, page }) => {
      expect(await page("/client/confirmDelete/1")).toContain("billing.invoice: 1");
      expect((await send("POST", "client", { name: "harbour" })).words).toContain("harbour");
    });

    const other = blankApp();
    const imported = await other.ok(["import-database", url, "--schema", "billing"]);
    expect(imported.stdout).toContain("schema=billing");
    expect((await modelOf(other)).map(({ name }) => name)).toEqual(["Client", "Invoice"]);
  });
}
