import { literal } from "../literal.js";
import type { Choice } from "../types.js";
import { isStorableText, storedText } from "./text.js";
import { INVALID, isString, plainSamples, type Typed, type ValueType } from "./value-type.js";

const TRUE = new Set(["true", "on", "yes", "1"]);
const FALSE = new Set(["false", "off", "no", "0"]);

export const flag: ValueType<boolean> = {
  category: "boolean",
  spelling: "global",
  synonyms: ["bool"],
  primitive: "boolean",
  column: "boolean",
  rowType: "0 | 1",
  component: "CheckboxField",
  sortable: true,
  emptyText: "false",
  size: null,
  extremes: null,
  parse(input) {
    if (typeof input === "object") return INVALID;
    const text = String(input).toLowerCase();
    return TRUE.has(text) || (FALSE.has(text) ? false : INVALID);
  },
  toText: String,
  display: (value, wording) => wording.boolean(value),
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: (stored) => {
    const named = isString(stored)
      ? flag.parse(stored, { type: "boolean", constraints: {} })
      : INVALID;
    if (named !== INVALID) return named;
    return Number.isNaN(Number(stored)) ? String(stored) : Number(stored) !== 0;
  },
  isMisfit: isString,
  jsonSchema: () => ({ type: "boolean" }),
  samples: () => plainSamples(true, false),
};

export function choiceFor(input: unknown, { choices = [] }: Typed): Choice | undefined {
  return (
    choices.find(({ key, value }) => input === key || input === value) ??
    choices.find(({ label }) => input === label)
  );
}

/** An imported list of values may have the empty text among them. */
export function hasEmptyChoice(property: Typed): boolean {
  return property.type === "enum" && choiceFor("", property) !== undefined;
}

function keyOf(value: string | number, property: Typed): string {
  return choiceFor(value, property)?.key ?? String(value);
}

export const oneOf: ValueType<string | number> = {
  category: "choice",
  spelling: "structural",
  primitive: "string",
  column: "varchar",
  rowType: "string",
  component: "SelectField",
  sortable: true,
  size: null,
  extremes: null,
  // A value outside the list is still a value: validation reports it as not.inList.
  parse(input, property) {
    if (typeof input !== "number" && !isStorableText(input)) return INVALID;
    return choiceFor(input, property)?.value ?? input;
  },
  toText: keyOf,
  display: (value, wording) => wording.choice(value),
  toJson: keyOf,
  toStored: keyOf,
  fromStored: (stored, property) => choiceFor(stored, property)?.value ?? storedText(stored),
  jsonSchema: ({ choices = [] }) => ({ type: "string", enum: choices.map(({ key }) => key) }),
  samples: ({ choices = [] }) => plainSamples(...choices.map(({ value }) => value)),
};

type Items = (string | number)[];

function keysOf(items: Items, property: Typed): string[] {
  return items.map((item) => keyOf(item, property));
}

function parseItems(input: unknown, property: Typed): Items | typeof INVALID {
  if (!Array.isArray(input)) return INVALID;
  const items = input.map((item) =>
    oneOf.parse(property.choices || typeof item !== "number" ? item : String(item), property),
  );
  return items.includes(INVALID) ? INVALID : (items as Items);
}

function itemsInJson(text: string): unknown[] | undefined {
  try {
    const items: unknown = JSON.parse(text);
    return Array.isArray(items) && items.every((item) => typeof item !== "object")
      ? items
      : undefined;
  } catch {
    return undefined;
  }
}

export const list: ValueType<Items> = {
  category: "compound",
  spelling: "structural",
  primitive: "object",
  column: "list",
  rowType: "string",
  component: "TextAreaField",
  sortable: false,
  emptyText: "",
  size: {
    unit: "items",
    sample(length, { choices }) {
      const value = Array.from(
        { length },
        (_, i) => choices?.[i % choices.length]?.value ?? `item ${i + 1}`,
      );
      return {
        value,
        code: length > 5 ? `Array(${length}).fill(${literal(value[0])})` : undefined,
      };
    },
  },
  extremes: null,
  parse: parseItems,
  fromText(text, property) {
    const lines = text.split("\n").map((line) => line.trim());
    return parseItems(lines.filter(Boolean), property);
  },
  toText: (items, property) => keysOf(items, property).join("\n"),
  display: (items, wording) =>
    [items]
      .flat()
      .map((item) => wording.choice(item))
      .join(", "),
  toCell: (items, property) => keysOf(items, property).join(", "),
  toJson: keysOf,
  toStored: (items, property) => JSON.stringify(keysOf(items, property)),
  fromStored: (stored, property) =>
    itemsInJson(String(stored))?.map((key) => oneOf.fromStored(String(key), property)) ??
    String(stored),
  isMisfit: isString,
  jsonSchema: (property) => ({
    type: "array",
    items: property.choices ? oneOf.jsonSchema(property) : { type: "string" },
  }),
  samples({ choices }) {
    const items = choices?.map(({ value }) => value) ?? ["first", "second"];
    return plainSamples(items.slice(0, 1), items.slice(0, 2));
  },
};
