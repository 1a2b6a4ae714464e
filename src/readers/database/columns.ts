import { storedFromText, typedOf } from "../../model/column-values.js";
import { Code, constrain, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import { sqlName } from "../../model/names.js";
import { named, type LiveColumn, type LiveTable } from "../../model/live-schema.js";
import { INVALID, valueType } from "../../model/value-types/index.js";

const NOW = /^(now\(|current_timestamp|localtimestamp|datetime\('now'\))/i;

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i;

function initialOf(column: LiveColumn): unknown {
  if (column.type === "instant" && NOW.test(column.computedDefault ?? ""))
    return new Code("new Date()");
  const stored =
    column.default === undefined
      ? INVALID
      : storedFromText(column.default.replace(/\+00$/, "Z"), column);
  if (stored === INVALID || stored === null || ["json", "blob"].includes(column.type))
    return undefined;
  return valueType(typedOf(column)).fromStored(stored, typedOf(column));
}

const SHORT =
  /(name|title|label|e_?mail|code|phone|city|country|slug|status|type|kind|role|login)$/i;

/** SQLite and PostgreSQL schemas often say `text` for everything. One with versions was made by a tool that does not. */
export function isShortText({ columns }: LiveTable, { name, type }: LiveColumn): boolean {
  return type === "text" && SHORT.test(name) && !named(columns, "version");
}

/** The property for a column that holds a value. Its constraints go to the class. */
export function valueField(
  draft: ClassDraft,
  name: string,
  column: LiveColumn,
  isKey: boolean,
): FieldDraft {
  const { values, length, scale, nullable = false } = column;
  const type = values
    ? "enum"
    : isKey && column.type === "text"
      ? "string"
      : isKey && scale === 0
        ? "bigint"
        : typedOf(column).type;
  const initial = column.type === "list" && !nullable ? [] : isKey ? undefined : initialOf(column);
  if (type === "string" && length !== undefined && length !== 255)
    constrain(draft, name, "maxSize", length);
  if (type === "Decimal" && scale !== undefined) constrain(draft, name, "scale", scale);
  if (initial === "" && !nullable) constrain(draft, name, "blank", true);
  const location = { file: draft.importedFrom };
  if (column.declared === "uuid" && !isKey) constrain(draft, name, "matches", UUID);
  if (column.isMisdeclared) {
    const message = `${column.name} is declared ${column.declared}, but holds other values, whose type it gets`;
    draft.notes.push({ location, message });
  }
  if (initial === undefined && column.computedDefault && !isKey) {
    draft.notes.push({
      location,
      message: `the default of ${column.name} is not translated: ${column.computedDefault}`,
    });
  }
  const mapping = column.name === sqlName(name) || name === "id" ? {} : { column: column.name };
  return {
    name,
    type: { kind: "value", type, choices: values },
    optional: nullable,
    initial,
    mapping,
    location,
  };
}

/** Why a column cannot be a property, if it cannot. One that has to be filled is taken as text. */
export function reasonToSkip({
  isGenerated,
  isForeign,
  declared,
  nullable,
  default: initial,
  computedDefault,
}: LiveColumn): string | undefined {
  if (isGenerated) return "the database computes it";
  return isForeign && declared && (nullable || (initial ?? computedDefault))
    ? `its type ${declared} is unknown`
    : undefined;
}
