import { Code, type FieldDraft } from "../../model/drafts/draft.js";
import type { ValueTypeName } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import type { GroovyType, TypeName } from "../groovy/declarations.js";

const JAVA_TYPES: Record<ValueTypeName, string | null> = {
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
  enum: null,
  list: null,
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
    names?.split(" ").includes(simpleName(name)),
  )?.[0] as ValueTypeName | undefined;
}

/** A Groovy constant as a field's default; undefined if it does not suit the type. */
export function initialFor({ type: declared }: FieldDraft, constant: unknown): unknown {
  if (declared.kind !== "value") return undefined;
  const { type, choices } = declared;
  const { primitive } = valueType(declared);
  if (constant instanceof Code) {
    const takesCode = (primitive === "string" || primitive === "object") && type !== "enum";
    return takesCode && (constant.source === "new Date()") === (type === "Date")
      ? constant
      : undefined;
  }
  let value = constant;
  if (typeof value === "number" && primitive !== "number")
    value = primitive === "bigint" && Number.isInteger(value) ? BigInt(value) : String(value);
  const isListed = !choices || choices.some((choice) => choice === value);
  return primitive !== "object" && typeof value === primitive && isListed ? value : undefined;
}
