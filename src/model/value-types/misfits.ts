import { storedText } from "./text.js";
import type { Typed, ValueType } from "./value-type.js";

// A column can hold what its property's type cannot: `infinity` as a date, or in SQLite any text
// as a number. Such a misfit is held, shown, sent and stored as the database's own text.

export function withMisfits(type: ValueType): ValueType {
  const { isMisfit, toCell } = type;
  if (!isMisfit) return type;
  const orText =
    <Context, Result>(convert: (value: unknown, context: Context) => Result) =>
    (value: unknown, context: Context): Result | string =>
      isMisfit(value) ? String(value) : convert(value, context);
  return {
    ...type,
    toText: orText(type.toText),
    display: orText(type.display),
    toCell: toCell && orText(toCell),
    toJson: orText(type.toJson),
    toStored: orText(type.toStored),
    fromStored: (stored, property: Typed) =>
      type.fromStored(stored instanceof Uint8Array ? storedText(stored) : stored, property),
  };
}
