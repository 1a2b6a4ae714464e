import type { Member } from "../types.js";
import { isText } from "../value-types/index.js";
import { componentOf } from "../widgets.js";
import { flag, hosts, pattern } from "./arguments.js";
import type { Constraint } from "./constraint.js";
import { isCardNumber, isEmail, isUrl } from "./formats.js";
import { sizeLimits } from "./limits.js";
import { portablePattern } from "./patterns.js";
import { lengthOf, sizeSchema } from "./sizes.js";

const holdsText = (member: Member): boolean => member.kind === "value" && isText(member);

/** Checked by `checkPresence`, before the others. */
export const blank: Constraint = {
  suits: holdsText,
  argument: flag,
  check: null,
  messageKey: "blank",
  attributes: null,
  jsonSchema: sizeSchema,
};

export const matches: Constraint = {
  suits: holdsText,
  argument: pattern,
  check: (value, rules) =>
    // Overlong text already fails on its size, and could keep a pattern busy for a long time.
    lengthOf(value) <= Math.max(sizeLimits(rules).most, 255) &&
    !rules.matches.whole.test(String(value)) && ["matches.invalid", rules.matches.written.source],
  messageKey: "doesnt.match",
  attributes: ({ matches }, property) =>
    componentOf(property) === "InputField"
      ? { pattern: portablePattern(matches.written, "v") }
      : {},
  jsonSchema({ matches, blank }) {
    const source = portablePattern(matches.written, "u");
    return source ? { pattern: `^(?:${source})${blank === false ? "" : "?"}$` } : {};
  },
};

export const email: Constraint = {
  suits: holdsText,
  argument: flag,
  check: (value, { email }) => email && !isEmail(String(value)) && ["email.invalid"],
  messageKey: "invalid.email",
  attributes: null,
  jsonSchema: ({ email }) => (email ? { format: "idn-email" } : {}),
};

export const url: Constraint = {
  suits: holdsText,
  argument: hosts,
  check: (value, { url }) => !isUrl(String(value), url) && ["url.invalid"],
  messageKey: "invalid.url",
  attributes: null,
  jsonSchema: null,
};

export const creditCard: Constraint = {
  suits: holdsText,
  argument: flag,
  check: (value, { creditCard }) =>
    creditCard && !isCardNumber(String(value)) && ["creditCard.invalid"],
  messageKey: "invalid.creditCard",
  attributes: null,
  jsonSchema: null,
};

export const password: Constraint = {
  suits: holdsText,
  argument: flag,
  check: null,
  messageKey: null,
  attributes: null,
  jsonSchema: ({ password }) => (password ? { format: "password", writeOnly: true } : {}),
};

/** Changes what `unique` takes to be the same. */
export const ignoreCase: Constraint = {
  suits: holdsText,
  argument: flag,
  check: null,
  messageKey: null,
  attributes: null,
  jsonSchema: null,
};
