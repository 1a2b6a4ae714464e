import { expect, it } from "vitest";
import { blankApp } from "../support/app.ts";
import { query } from "../support/databases.ts";

it("plural tables give singular classes, and an update keeps what was written beside their columns", async () => {
  const app = blankApp();
  const url = `sqlite:${app.path("shop.db")}`;
  await query(
    url,
    "create table categories (code text primary key collate nocase, name text not null unique)",
    `create table order_items (id integer primary key, kind text constraint of_kind references categories (code) on delete set null not null,
      parent_id integer default null references order_items (id) on delete cascade, qty int not null check (qty between 1 and 9))`,
  );
  expect((await app.ok("import-database shop.db")).stdout).toContain(
    "2 classes imported, with 2 notes",
  );
  expect(app.read("app/domain/Category.ts")).toContain("name!: string;");
  expect(app.read("app/domain/OrderItem.ts")).toContain("qty: { min: 1, max: 9 }");

  app
    .edit("app/domain/OrderItem.ts", "qty!", "qty?")
    .edit("app/domain/OrderItem.ts", "kind!", "kind?")
    .edit("app/domain/Category.ts", "name!", "name?");
  const server = await app.serve({ env: { DATABASE_URL: url } });
  await server.stop();
  expect(server.result.output).toContain("DB_CREATE=none leaves a schema alone");
  const definitions = (await query(url, "select sql from sqlite_master where type = 'table'"))
    .map(({ sql }) => sql)
    .join("\n");
  for (const kept of [
    "primary key collate nocase",
    /"name" \w+ unique/,
    /constraint of_kind references categories \(code\) on delete set null,/,
    "references order_items (id) on delete cascade",
    /"qty" int check \(qty between 1 and 9\)/,
  ])
    expect(definitions).toMatch(kept);
});

it("a second import follows a class that was renamed", async () => {
  const app = blankApp();
  const url = `sqlite:${app.path("shop.db")}`;
  await query(url, "create table tbl_cust (id integer primary key, name varchar(9) not null)");
  await app.ok("import-database shop.db");
  const text = app.read("app/domain/TblCust.ts").replaceAll("TblCust", "Client");
  app.remove("app/domain/TblCust.ts");
  app.write(
    "app/domain/sales/Client.ts",
    text.replace("mapping = {", 'mapping = { table: "tbl_cust",'),
  );
  await query(url, "alter table tbl_cust add column city varchar(20)");

  await app.ok("import-database shop.db");
  expect(app.read("app/domain/sales/Client.ts")).toContain("city?: string;");
  expect(app.has("app/domain/TblCust.ts")).toBe(false);
});
