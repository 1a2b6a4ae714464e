import type { Kysely } from "kysely";
import { schemaOf } from "sangreal/migrations";

export async function up(db: Kysely<unknown>): Promise<void> {
  const schema = schemaOf(db);
  await schema.createTable(
    "author",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      name: { type: "varchar", length: 60 },
      born: { type: "date", nullable: true },
    },
    ["id"],
  );
  await schema.createTable(
    "book",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      class: { type: "varchar", length: 255 },
      minutes: { type: "integer", nullable: true },
      title: { type: "varchar", length: 255 },
      price: { type: "decimal", scale: 2 },
      binding: { type: "varchar", length: 255, values: ["paperback", "hardback", "download"] },
      in_print: { type: "boolean", default: "true" },
      cover: { type: "blob", nullable: true },
      author_id: { type: "bigint" },
    },
    ["id"],
  );
  await schema.createTable(
    "review",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      summary: { type: "varchar", length: 255 },
      stars: { type: "integer" },
      book_id: { type: "bigint" },
    },
    ["id"],
  );
  await schema.createTable(
    "role",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      name: { type: "varchar", length: 100 },
      permissions: { type: "list" },
    },
    ["id"],
  );
  await schema.createTable(
    "shelf",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      code: { type: "varchar", length: 255 },
      checked: { type: "instant", nullable: true },
    },
    ["id"],
  );
  await schema.createTable(
    "user",
    {
      id: { type: "bigint", autoIncrement: true },
      version: { type: "bigint", default: "0" },
      username: { type: "varchar", length: 100 },
      password_hash: { type: "varchar", length: 255, nullable: true },
      permissions: { type: "list" },
      locked: { type: "boolean", default: "false" },
      disabled: { type: "boolean", default: "false" },
      password_salt: { type: "varchar", length: 255, nullable: true },
      open_id_issuer: { type: "varchar", length: 255, nullable: true },
      open_id_subject: { type: "varchar", length: 255, nullable: true },
    },
    ["id"],
  );
  await schema.createTable(
    "user_roles",
    {
      user_id: { type: "bigint" },
      role_id: { type: "bigint" },
    },
    ["user_id", "role_id"],
  );
  await schema.addIndex("author", ["name"], { unique: true });
  await schema.addIndex("book", ["author_id"]);
  await schema.addIndex("review", ["book_id"]);
  await schema.addIndex("role", ["name"], { unique: true });
  await schema.addIndex("user", ["username"], { unique: true });
  await schema.addIndex("user", ["open_id_subject", "open_id_issuer"], { unique: true });
  await schema.addIndex("user_roles", ["role_id"]);
  await schema.addForeignKey("book", ["author_id"], "author", ["id"]);
  await schema.addForeignKey("review", ["book_id"], "book", ["id"], { cascade: true });
  await schema.addForeignKey("user_roles", ["user_id"], "user", ["id"], { cascade: true });
  await schema.addForeignKey("user_roles", ["role_id"], "role", ["id"], { cascade: true });
}

export async function down(db: Kysely<unknown>): Promise<void> {
  const schema = schemaOf(db);
  await schema.dropTable("author");
  await schema.dropTable("book");
  await schema.dropTable("review");
  await schema.dropTable("role");
  await schema.dropTable("shelf");
  await schema.dropTable("user");
  await schema.dropTable("user_roles");
}
