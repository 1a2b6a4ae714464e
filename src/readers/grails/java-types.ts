import { Code, type FieldDraft } from "../../model/drafts/draft.js";
import type { ValueTypeName } from "../../model/types.js";
import type { GroovyType, TypeName } from "../groovy/declarations.js";

const JAVA_TYPES: Partial<Record<ValueTypeName, string>> = {
  string: "String GString char Character URL URI UUID Locale Currency TimeZone ZoneId Class",
  Text: "Clob",
  Int: "int Integer short Short byte Byte",
  bigint: "long Long BigInteger",
  number: "double Double float Float",
  Decimal: "BigDecimal",
  boolean: "boolean Boolean",
  Date: "Date Timestamp Calendar Instant LocalDateTime ZonedDateTime OffsetDateTime DateTime",
  LocalDate: "LocalDate",
  LocalTime: "LocalTime Time",
  Bytes: "Blob",
  Json: "Map HashMap LinkedHashMap TreeMap SortedMap",
};
export const COLLECTIONS =
  /^(List|ArrayList|LinkedList|Set|HashSet|LinkedHashSet|SortedSet|TreeSet|Collection)$/;

export const simpleName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

export function valueTypeOf(
  { name, isArray }: TypeName,
  from: GroovyType,
): ValueTypeName | undefined {
  if (isArray) return /^[bB]yte$/.test(name) ? "Bytes" : name === "char" ? "string" : undefined;
  if ((from.unit.imports.get(name) ?? name) === "java.sql.Date") return "LocalDate";
  return Object.entries(JAVA_TYPES).find(([, names]) =>
    names.split(" ").includes(simpleName(name)),
  )?.[0] as ValueTypeName | undefined;
}

/** A Groovy constant as a field's default; undefined if it does not suit the type. */
export function initialFor({ type: declared }: FieldDraft, constant: unknown): unknown {
  if (declared.kind !== "value") return undefined;
  const { type, choices } = declared;
  let value = constant;
  if (typeof value === "number" && type !== "Int" && type !== "number")
    value = type === "bigint" && Number.isInteger(value) ? BigInt(value) : String(value);
  const expected =
    { Int: "number", number: "number", bigint: "bigint", boolean: "boolean" }[type as string] ??
    "string";
  const suits =
    value instanceof Code
      ? (value.source === "new Date()") === (type === "Date") &&
        expected === "string" &&
        type !== "enum"
      : typeof value === expected &&
        !["Date", "Bytes", "Json", "list"].includes(type) &&
        choices?.includes(value as string) !== false;
  return suits ? value : undefined;
}
