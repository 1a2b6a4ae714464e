import { Computed } from "../declarations.js";
import { flag, oneOf, when } from "./arguments.js";
import type { Constraint } from "./constraint.js";

const general = {
  suits: () => true,
  check: null,
  attributes: null,
  jsonSchema: null,
} satisfies Partial<Constraint>;

/** Checked by `checkPresence`, before the others. */
export const nullable: Constraint = { ...general, argument: flag, messageKey: "null" };

/** Run on saving, since it needs the whole record. */
export const validator: Constraint = {
  ...general,
  argument: {
    expects: "a function",
    example: "(value) => value > 0",
    read: (value) => when(value instanceof Computed, true),
  },
  messageKey: "invalid.validator",
};

export const display: Constraint = {
  ...general,
  argument: oneOf(false, true, "ALL", "NONE", "INPUT_ONLY", "OUTPUT_ONLY"),
  messageKey: null,
};

export const editable: Constraint = { ...general, argument: flag, messageKey: null };

export const bindable: Constraint = {
  ...general,
  argument: { ...flag, expects: "true, false or a function", computable: true },
  messageKey: null,
};

export const widget: Constraint = {
  ...general,
  suits: ({ kind }) => kind === "value" || kind === "reference" || kind === "collection",
  argument: {
    expects: "the name of a widget",
    example: '"textarea"',
    read: (value) => when(typeof value === "string" && /^[a-z][\w-]*$/i.test(value), value),
  },
  messageKey: null,
};
