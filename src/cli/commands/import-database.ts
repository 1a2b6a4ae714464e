import { existsSync } from "node:fs";
import { UserError } from "../../model/diagnostics.js";
import type { LiveTable } from "../../model/live-schema.js";
import { suggest } from "../../model/suggest.js";
import { readDatabase } from "../../readers/database/index.js";
import { addressOf, connect, definitionOf } from "../../runtime/database/open.js";
import { matchesPath } from "../../runtime/routing/ant.js";
import { fitTypesToRows } from "../../runtime/schema/contents.js";
import { commaSeparated, type Action, type WriteOptions } from "../command.js";
import { importDrafts } from "../importing.js";
import { required } from "../prompts.js";
import { reportNext, shellWord } from "../reporter.js";
import { changingApp } from "../writing.js";

interface Options extends WriteOptions {
  include?: string[];
  exclude?: string[];
}

/** Where tools record what they have done to a schema. */
const BOOKKEEPING =
  /^(sangreal_|databasechangelog|flyway_schema_history$|schema_migrations$|hibernate_sequence$)/i;

function chosenTables(names: string[], { include, exclude = [] }: Options): string[] {
  const matching = (patterns: string[]): string[] =>
    commaSeparated(patterns).flatMap((pattern) => {
      const found = names.filter((name) => matchesPath(pattern.toLowerCase(), name.toLowerCase()));
      if (found.length === 0 && !pattern.includes("*"))
        throw new UserError(`there is no table ${pattern}`, suggest(pattern, names));
      return found;
    });
  const excluded = matching(exclude);
  return (include ? matching(include) : names.filter((name) => !BOOKKEEPING.test(name))).filter(
    (name) => !excluded.includes(name),
  );
}

async function readChosen(url: string, options: Options): Promise<LiveTable[]> {
  const database = await connect(url, ".", { readOnly: true });
  const { kysely, ddl } = database;
  try {
    const all = await ddl.readTables(kysely);
    const chosen = chosenTables(
      all.map(({ name }) => name),
      options,
    );
    const tables = all.filter(({ name }) => chosen.includes(name));
    await fitTypesToRows(database, tables);
    return tables;
  } finally {
    await kysely.destroy();
  }
}

export const run: Action<Options> = ({ args, options }) =>
  changingApp(async ({ root }, tools) => {
    const given = await required(
      args[0] ?? (process.env.DATABASE_URL || undefined),
      "the database URL",
      "import-database sqlite:../shop.db",
    );
    const url = existsSync(given) ? `sqlite:${given}` : given;
    const tables = await readChosen(url, options);
    if (tables.length === 0) throw new UserError(`${addressOf(url, ".")} has no tables to import`);
    if (!(await importDrafts(tools, readDatabase(tables), options))) return;

    const shown = definitionOf(url).shownUrl(url, addressOf(url, "."), root);
    reportNext(
      "sangreal generate-all '*'",
      `DATABASE_URL=${shellWord(shown)} DB_CREATE=none sangreal run-app`,
    );
    console.log(
      '\nDB_CREATE=none turns schema changes off. To keep it so, set dbCreate: "none" for each\nenvironment but test in config/application.ts.',
    );
  });
