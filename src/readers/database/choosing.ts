import type { Note } from "../../model/drafts/draft.js";

/** Where tools record what they have done to a schema. */
const BOOKKEEPING = new RegExp(
  `^(${[
    "sangreal_.*",
    "databasechangelog.*",
    "flyway_schema_history",
    "schema_(migrations?|version)",
    "hibernate_sequences?",
    "ar_internal_metadata",
    "django_migrations",
    "alembic_version",
    "_prisma_migrations",
    "__drizzle_migrations",
    "__efmigrationshistory",
    "__diesel_schema_migrations",
    "_sqlx_migrations",
    "(knex|kysely)_migrations?(_lock)?",
    "sequelizemeta",
    "typeorm_metadata",
    "doctrine_migration_versions",
    "goose_db_version",
    "phinxlog",
    "(pg)?migrations",
  ].join("|")})$`,
  "i",
);

export interface Choice {
  /** Undefined if all are wanted. */
  included?: string[];
  excluded: string[];
  /** Tables that have a class from an earlier import. */
  imported: string[];
  /** Tables whose class has been deleted since. */
  abandoned: string[];
}

function reasonToLeave(name: string, { included, excluded, imported, abandoned }: Choice): string {
  if (excluded.includes(name)) return "excluded";
  if (imported.includes(name) || included?.includes(name)) return "";
  if (included) return "not included";
  if (abandoned.includes(name)) return "class deleted; --include brings it back";
  return BOOKKEEPING.test(name) ? "a tool's own records; --include imports them" : "";
}

/** The tables to import, and a note for each reason to leave some out. */
export function chooseTables(names: string[], choice: Choice): { chosen: string[]; notes: Note[] } {
  const because = (reason: string): string[] =>
    names.filter((name) => reasonToLeave(name, choice) === reason);
  const reasons = new Set(names.map((name) => reasonToLeave(name, choice)).filter(Boolean));
  return {
    chosen: because(""),
    notes: [...reasons].map((reason) => ({
      location: { file: because(reason).join(", ") },
      message: `passed over: ${reason}`,
    })),
  };
}
