import type { LiveColumn, LiveTable } from "../../model/live-schema.js";
import { sqlName } from "../../model/names.js";
import type { Survey, Trigger } from "../../model/survey.js";
import { camelName } from "./names.js";

// Columns that nobody types.

const CREATED =
  /^((created|inserted|create|creation)(_(at|on|date|time|timestamp))|created|date_(created|added))$/;
const UPDATED =
  /^((updated|modified|update)(_(at|on|date|time|timestamp))|updated|modified|date_(updated|modified)|last_(updated?|modified)(_(at|on|date|time))?)$/;

/** The name under which the runtime fills a column, if it is the table's first of that kind. */
export function timestampName(table: LiveTable, column: LiveColumn): string | undefined {
  const first = (pattern: RegExp, usual: string): LiveColumn | undefined => {
    const free = table.columns.filter(
      ({ name, type, isGenerated }) =>
        type === "instant" && !isGenerated && !table.primaryKey.includes(name),
    );
    return (
      free.find(({ name }) => camelName(name) === usual) ??
      free.find(({ name }) => pattern.test(sqlName(camelName(name))))
    );
  };
  if (table.isView) return undefined;
  if (column === first(CREATED, "dateCreated")) return "dateCreated";
  return column === first(UPDATED, "lastUpdated") ? "lastUpdated" : undefined;
}

const asPattern = (name: string): string => name.replace(/[^\p{L}\p{N}_]/gu, ".");

/** One that also reads the new value only adjusts what was typed. */
function fills({ table, body }: Trigger, column: string): boolean {
  const name = `${asPattern(column)}(?![\\p{L}\\p{N}_])`;
  const code = body.replace(/--.*|\/\*[^]*?\*\//g, " ").replace(/["`[\]]/g, "");
  const count = (pattern: string): number => code.match(new RegExp(pattern, "giu"))?.length ?? 0;
  if (count(`tsvector_update_trigger(_column)?\\('${name}|moddatetime\\('${name}`) > 0) return true;
  const assigned = count(
    `(?:(?:^|[;,]|\\b(?:begin|then|else|set))\\s*new\\.${name}\\s*:?=|\\binto\\s+new\\.${name})`,
  );
  // SQLite's triggers update the row afterwards.
  const updated = count(
    `\\bupdate\\s+${asPattern(table)}\\s+set\\s+(?:[^;]*?,\\s*)?${name}\\s*=(?![^;]*\\b${name})[^;]*\\bwhere\\s+(?:\\w+\\.)?(\\w+)\\s*=\\s*(?:new|old)\\.\\1\\b`,
  );
  return assigned + updated > 0 && count(`\\bnew\\.${name}`) === assigned;
}

export interface Filling {
  /** Who fills the column, for the report. */
  by: string;
  /** Whether a row can be inserted without it. */
  isFilledAtInsert: boolean;
}

export function fillingOf(
  { triggers, refreshed }: Survey,
  table: LiveTable,
  column: LiveColumn,
): Filling | undefined {
  if (table.isView) return undefined;
  const isNumberedPart =
    column.autoIncrement && /int/.test(column.type) && table.primaryKey.length > 1;
  if (table.primaryKey.includes(column.name) && !isNumberedPart) return undefined;
  if (column.isGenerated) return { by: "the database computes it", isFilledAtInsert: true };
  if (column.autoIncrement) return { by: "the database numbers it", isFilledAtInsert: true };
  const mayBeLeftOut = Boolean(
    column.nullable || column.default !== undefined || column.computedDefault,
  );
  if (refreshed.some((each) => each.table === table.name && each.column === column.name))
    return { by: "the database sets it at each update", isFilledAtInsert: mayBeLeftOut };
  const filling = triggers.filter((each) => each.table === table.name && fills(each, column.name));
  if (filling.length === 0) return undefined;
  return {
    by: `it is filled by the trigger ${filling.map(({ name }) => name).join(" and ")}`,
    isFilledAtInsert: mayBeLeftOut || filling.some(({ isBeforeInsert }) => isBeforeInsert),
  };
}
