import { storedFromText, typedOf } from "../../model/column-values.js";
import { Code, constrain, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import { sqlName } from "../../model/names.js";
import { named, type LiveColumn, type LiveTable } from "../../model/live-schema.js";
import type { ValueTypeName } from "../../model/types.js";
import { INVALID, valueType } from "../../model/value-types/index.js";

const NOW = /^(now\(|current_timestamp|localtimestamp|datetime\('now'\))/i;

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i;

function typeOf(column: LiveColumn, isKey: boolean): ValueTypeName {
  const { type, values, scale, sqlType, hasItems, isOpaque } = column;
  if (values) return "enum";
  if (hasItems && !isKey) return "list";
  if (sqlType && (type === "text" || type === "blob")) {
    const isLong =
      sqlType === "xml" || sqlType === "hstore" || (isOpaque && sqlType !== "geometry");
    return isLong && !isKey ? "Text" : "string";
  }
  if (isKey && type === "text") return "string";
  return isKey && scale === 0 ? "bigint" : typedOf(column).type;
}

function initialItems({ sqlType, nullable, default: text }: LiveColumn): unknown {
  const typed = { type: "list", sqlType, constraints: {} } as const;
  const items = text === undefined ? undefined : valueType(typed).fromStored(text, typed);
  if (Array.isArray(items)) return items;
  return nullable ? undefined : [];
}

/** Sixteen bytes are how MySQL holds a UUID, which nobody would want to make up. */
function initialKey({ sqlType }: LiveColumn): Code | undefined {
  return sqlType === "binary(16)" ? new Code("crypto.randomUUID()") : undefined;
}

function initialOf(column: LiveColumn): unknown {
  if (column.type === "list" || column.hasItems) return initialItems(column);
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
export function isShortText({ columns }: LiveTable, { name, type, sqlType }: LiveColumn): boolean {
  return type === "text" && !sqlType && SHORT.test(name) && !named(columns, "version");
}

/** The property for a column that holds a value. Its constraints go to the class. */
export function valueField(
  draft: ClassDraft,
  wanted: string,
  column: LiveColumn,
  isKey: boolean,
): FieldDraft {
  const { values, length, scale, sqlType, nullable = false } = column;
  // The mapping of `id` is that of the key, and has no place for a column's type.
  const name = wanted === "id" && sqlType ? "idValue" : wanted;
  const type = typeOf(column, isKey);
  const initial = isKey ? initialKey(column) : column.isGenerated ? undefined : initialOf(column);
  if (type === "string" && length !== undefined && length !== 255)
    constrain(draft, name, "maxSize", length);
  if (column.isOpaque) constrain(draft, name, "editable", false);
  if (type === "Decimal" && scale !== undefined) constrain(draft, name, "scale", scale);
  if (column.allowsBlank || (initial === "" && !nullable && type !== "enum"))
    constrain(draft, name, "blank", true);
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
  const mapping = {
    ...(column.name !== sqlName(name) && name !== "id" && { column: column.name }),
    ...(sqlType && { sqlType }),
    ...(column.isGenerated && { insertable: false, updateable: false }),
  };
  return {
    name,
    type: { kind: "value", type, choices: values ?? column.items },
    optional: nullable,
    initial,
    mapping,
    location,
  };
}

/** Why a column cannot be a property, if it cannot. */
export function reasonToSkip({ isGenerated }: LiveColumn): string | undefined {
  return isGenerated ? "the database computes it" : undefined;
}
