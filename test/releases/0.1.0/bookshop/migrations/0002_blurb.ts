import type { Kysely } from "kysely";
import { schemaOf } from "sangreal/migrations";

export async function up(db: Kysely<unknown>): Promise<void> {
  const schema = schemaOf(db);
  await schema.addColumn("book", "blurb", { type: "text", nullable: true });
}

export async function down(db: Kysely<unknown>): Promise<void> {
  const schema = schemaOf(db);
  await schema.dropColumn("book", "blurb");
}
