import { sql } from "kysely";
import type { Sql } from "../../database/dialect.js";
import { column } from "../../database/fragments.js";
import type { Entity } from "../entity.js";

/** Keeps to the rows of a class and its subclasses, where it shares its table. */
export function ofClass(entity: Entity, alias: string): Sql | undefined {
  const { discriminator, root, name } = entity.spec;
  if (!discriminator || root === name) return undefined;
  const values = entity.family.map(({ spec }) => spec.discriminator?.value);
  return sql`${column(alias, discriminator.column)} in (${sql.join(values)})`;
}
