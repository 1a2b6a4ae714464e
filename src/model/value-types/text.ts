import { isUtf8 } from "node:buffer";
import { naturalName } from "../names.js";
import { compareNatively, INVALID, plainSamples, type Size, type ValueType } from "./value-type.js";

/** NUL and half a surrogate pair do not survive a database, so they are not text. */
export function isStorableText(input: unknown): input is string {
  return typeof input === "string" && !input.includes("\0") && input.isWellFormed();
}

/** Whatever a column gave, as text. Bytes that are not text are written as PostgreSQL writes them. */
export function storedText(stored: unknown): string {
  if (!(stored instanceof Uint8Array)) return String(stored);
  const bytes = Buffer.from(stored);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : `\\x${bytes.toString("hex")}`;
}

const characters: Size = {
  unit: "characters",
  sample: (length) => ({
    value: "x".repeat(length),
    code: length > 3 ? `"x".repeat(${length})` : undefined,
  }),
};

export const shortText: ValueType<string> = {
  category: "text",
  spelling: "global",
  primitive: "string",
  column: "varchar",
  rowType: "string",
  component: "InputField",
  input: "text",
  sortable: true,
  searchable: true,
  canBeEmpty: true,
  size: { ...characters, defaultMax: 255 },
  extremes: null,
  parse(input) {
    if (typeof input === "number" && Number.isFinite(input)) return String(input);
    return isStorableText(input) ? input : INVALID;
  },
  toText: (value) => value,
  display: String,
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: storedText,
  jsonSchema: () => ({ type: "string" }),
  compare: compareNatively,
  samples: ({ name }) =>
    plainSamples(
      `${naturalName(name)} 1`,
      "sample",
      "SAMPLE",
      "Sample",
      "12345",
      "a longer sample",
    ),
};

export const longText: ValueType<string> = {
  ...shortText,
  spelling: "imported",
  column: "text",
  component: "TextAreaField",
  input: undefined,
  sortable: false,
  size: characters,
};
