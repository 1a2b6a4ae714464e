import { sql } from "kysely";
import { named, type LiveColumn, type LiveTable } from "../../model/live-schema.js";
import { commonFormat, OUR_FORMAT, SQL_FORMAT } from "../../model/value-types/date-formats.js";
import type { Database, Sql } from "../database/dialect.js";

// What the rows tell about a column, and its declaration does not.

/** Enough to tell a pair such as `t` and `f` from free text. */
const SAMPLED = 3;
const SAMPLED_INSTANTS = 1000;

type Sampler = (condition: Sql, count: number) => Promise<unknown[]>;

/** A column whose values belie its type gets the type of its values, and keeps their spelling. */
export async function fitTypesToRows(
  { kysely, dialect }: Database,
  tables: LiveTable[],
): Promise<void> {
  const instants = new Map<LiveColumn, string[]>();
  for (const table of tables) {
    for (const column of table.isView ? [] : table.columns) {
      const name = sql.id(column.name);
      const sample: Sampler = async (condition, count) => {
        const { rows } = await sql<{ found: unknown }>`
          select distinct ${name} as found from ${sql.id(table.name)} where ${condition} limit ${sql.lit(count)}`.execute(
          kysely,
        );
        return rows.map(({ found }) => found);
      };
      await fitType(column, dialect.misfitsIn(column), sample);
      if (column.type === "blob" && table.primaryKey.includes(column.name))
        Object.assign(column, { type: "varchar", sqlType: column.sqlType ?? "blob" });
      else if (isPlainRequiredText(table, column))
        column.allowsBlank =
          !isMadeForClasses(table) || (await sample(sql`${name} = ''`, 1)).length > 0;
      else if (column.isLoose && column.type === "instant")
        instants.set(
          column,
          (await sample(sql`${name} is not null`, SAMPLED_INSTANTS)).map(String),
        );
    }
  }
  keepFormats(instants);
}

async function fitType(
  column: LiveColumn,
  misfits: Sql | undefined,
  sample: Sampler,
): Promise<void> {
  const values = misfits ? await sample(misfits, SAMPLED) : [];
  if (values.length > 0) Object.assign(column, specFor(column, values), { isMisdeclared: true });
  else if (column.isLoose && column.type === "integer") {
    const name = sql.id(column.name);
    const isLarge: Sql = sql`typeof(${name}) = 'integer' and ${name} not between -2147483648 and 2147483647`;
    if ((await sample(isLarge, 1)).length > 0) column.type = "bigint";
  }
}

function isPlainRequiredText({ primaryKey, foreignKeys }: LiveTable, column: LiveColumn): boolean {
  const { name, type, declared, nullable, values, sqlType } = column;
  const isKey = primaryKey.includes(name) || foreignKeys.some((key) => key.columns.includes(name));
  const isText = (type === "varchar" || type === "text") && declared !== "uuid";
  return isText && !nullable && !values && !sqlType && !isKey;
}

/** Sangreal and Grails refuse blank text in the tables that they make. */
function isMadeForClasses({ columns, primaryKey }: LiveTable): boolean {
  const version = named(columns, "version");
  return version?.type === "bigint" && !version.nullable && !primaryKey.includes(version.name);
}

/** An empty column is written as its default is, or else as the rest of the database is. */
function keepFormats(instants: Map<LiveColumn, string[]>): void {
  const usual = commonFormat([...instants.values()].flat());
  for (const [column, texts] of instants) {
    const isStamped = /^(current_timestamp|datetime\()/i.test(column.computedDefault ?? "");
    const format = commonFormat(texts) ?? (isStamped ? SQL_FORMAT : usual);
    if (format && format !== OUR_FORMAT) column.sqlType = `text(${format})`;
  }
}

function specFor({ type }: LiveColumn, values: unknown[]): Partial<LiveColumn> {
  if (values.every((value) => value === "t" || value === "f"))
    return { type: "varchar", length: 255, values: ["t", "f"] };
  if (values.some((value) => typeof value === "string")) return { type: "varchar", length: 255 };
  if (values.some((value) => !Number.isInteger(Number(value)))) return { type: "double" };
  return { type: type === "instant" ? "bigint" : "integer" };
}
