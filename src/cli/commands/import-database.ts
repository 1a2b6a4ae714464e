import { existsSync } from "node:fs";
import { UserError } from "../../model/diagnostics.js";
import type { Note } from "../../model/drafts/draft.js";
import { named, type LiveColumn, type LiveTable } from "../../model/live-schema.js";
import { columnsOf } from "../../model/members.js";
import { suggest } from "../../model/suggest.js";
import { chooseTables } from "../../readers/database/choosing.js";
import { readDatabase, type Source } from "../../readers/database/index.js";
import { judgeLock, lockCandidate, type LockVerdict } from "../../readers/database/locks.js";
import type { Db } from "../../runtime/database/ddl.js";
import { addressOf, connect, definitionOf, DEFINITIONS } from "../../runtime/database/open.js";
import { sampleNumbers, survey } from "../../runtime/database/survey.js";
import { matchesPath } from "../../runtime/routing/ant.js";
import { fitTypesToRows } from "../../runtime/schema/contents.js";
import { commaSeparated, type Action, type WriteOptions } from "../command.js";
import { importDrafts } from "../importing.js";
import { required } from "../prompts.js";
import { EarlierImport } from "../reimport.js";
import { reportNext, shellWord } from "../reporter.js";
import { changingApp } from "../writing.js";

interface Options extends WriteOptions {
  include?: string[];
  exclude?: string[];
  schema?: string;
  versionIsData?: string[];
  versionIsLock?: string[];
}

function matching(tables: LiveTable[], patterns?: string[]): string[] {
  const names = tables.map(({ name }) => name);
  return commaSeparated(patterns).flatMap((pattern) => {
    const found = names.filter((name) => matchesPath(pattern.toLowerCase(), name.toLowerCase()));
    if (found.length === 0 && !pattern.includes("*"))
      throw new UserError(`there is no table ${pattern}`, suggest(pattern, names));
    return found;
  });
}

function withSchema(url: string, schema: string | undefined): string {
  if (schema === undefined) return url;
  if (definitionOf(url) !== DEFINITIONS.postgres)
    throw new UserError("--schema is for PostgreSQL", "Name the other database in the URL.");
  const [address, query] = url.split(/\?(.*)/s);
  const others = query?.split("&").filter((each) => each && !each.startsWith("schema=")) ?? [];
  return `${address}?${[...others, `schema=${encodeURIComponent(schema)}`].join("&")}`;
}

/** A flag decides first, then the class that the table has already, then the rows. */
async function judgeLocks(
  db: Db,
  { all, chosen }: Pick<Source, "all" | "chosen">,
  earlier: EarlierImport,
  options: Options,
): Promise<Source["locks"]> {
  const [data, locks] = [options.versionIsData, options.versionIsLock].map((each) =>
    matching(all, each),
  );
  const verdicts = new Map<LiveTable, LockVerdict>();
  for (const table of chosen) {
    const column = lockCandidate(table);
    const isSaidToLock = Boolean(locks?.includes(table.name));
    if (!column) {
      if (!commaSeparated(options.versionIsLock).includes(table.name)) continue;
      throw new UserError(`${table.name} has no whole-number column version that is not null`);
    }
    const owner = options.force ? undefined : earlier.classes.get(table.name);
    const isLock = owner?.versionColumn === column.name;
    if (data?.includes(table.name) || isSaidToLock)
      verdicts.set(table, { column, isLock: !data?.includes(table.name), reason: "as asked" });
    else if (isLock || owner?.members.flatMap(columnsOf).includes(column.name))
      verdicts.set(table, { column, isLock, reason: "as its class has it" });
    else {
      const sample = await sampleNumbers(db, table.name, column.name);
      verdicts.set(table, judgeLock(all, table, column, sample));
    }
  }
  return verdicts;
}

async function findViewIds(db: Db, tables: LiveTable[]): Promise<Source["viewIds"]> {
  const ids = new Map<LiveTable, LiveColumn>();
  for (const view of tables.filter(({ isView }) => isView)) {
    const id = named(view.columns, "id");
    if (!id || !["integer", "bigint"].includes(id.type)) continue;
    const { rows, distinct } = await sampleNumbers(db, view.name, id.name);
    if (rows > 0 && rows === distinct) ids.set(view, id);
  }
  return ids;
}

async function readSource(
  url: string,
  earlier: EarlierImport,
  options: Options,
): Promise<{ source: Source; notes: Note[] }> {
  const database = await connect(url, ".", { readOnly: true });
  const { kysely, ddl } = database;
  try {
    const all = await ddl.readTables(kysely);
    const found = await survey(definitionOf(url), kysely, all);
    const choice = chooseTables(
      all.map(({ name }) => name),
      {
        included: options.include && matching(all, options.include),
        excluded: matching(all, options.exclude),
        imported: [...earlier.classes.keys()],
        abandoned: earlier.abandoned(),
      },
    );
    const chosen = all.filter(({ name }) => choice.chosen.includes(name));
    if (chosen.length === 0) {
      const others = found.otherSchemas.map(({ name }) => name).join(", ");
      const hint = others ? `--schema chooses one of the other schemas: ${others}` : undefined;
      throw new UserError(`${addressOf(url, ".")} has no tables to import`, hint);
    }
    const readable = chosen.filter(({ name }) => !found.unfit.some(({ table }) => table === name));
    await fitTypesToRows(database, readable);
    const source = {
      all,
      chosen,
      survey: found,
      locks: await judgeLocks(kysely, { all, chosen: readable }, earlier, options),
      viewIds: await findViewIds(kysely, readable),
      known: earlier.places(),
    };
    return { source, notes: [...choice.notes, ...earlier.notesOnLost(all)] };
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
    const url = withSchema(existsSync(given) ? `sqlite:${given}` : given, options.schema);
    const earlier = new EarlierImport(tools, options.force);
    const { source, notes } = await readSource(url, earlier, options);
    const drafts = readDatabase(source);
    drafts.notes.unshift(...notes);
    if (
      !(await importDrafts(tools, drafts, options, [], (sound) => earlier.plan(sound, source.all)))
    )
      return;

    const shown = definitionOf(url).shownUrl(url, addressOf(url, "."), root);
    reportNext(
      "sangreal generate-all '*'",
      `DATABASE_URL=${shellWord(shown)} DB_CREATE=none sangreal run-app`,
    );
    console.log(
      '\nDB_CREATE=none turns schema changes off. To keep it so, set dbCreate: "none" for each\nenvironment but test in config/application.ts.',
    );
  });
