import { naturalName } from "../names.js";
import { compareNatively, INVALID, plainSamples, type ValueType } from "./value-type.js";

/** NUL and half a surrogate pair do not survive a database, so they are not text. */
export function isStorableText(input: unknown): input is string {
  return typeof input === "string" && !input.includes("\0") && input.isWellFormed();
}

export const shortText: ValueType<string> = {
  column: "varchar",
  rowType: "string",
  component: "InputField",
  input: "text",
  constraints: [
    "blank",
    "size",
    "minSize",
    "maxSize",
    "min",
    "max",
    "range",
    "inList",
    "matches",
    "notEqual",
    "email",
    "url",
    "creditCard",
    "unique",
    "password",
    "widget",
  ],
  sortable: true,
  searchable: true,
  parse(input) {
    if (typeof input === "number" && Number.isFinite(input)) return String(input);
    return isStorableText(input) ? input : INVALID;
  },
  toText: (value) => value,
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: (stored) => String(stored),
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
  column: "text",
  component: "TextAreaField",
  input: undefined,
  sortable: false,
};
