import { compileRules } from "../../model/constraints/rules.js";
import type { Property } from "../../model/types.js";
import { INVALID, isScalar, isText, parseText } from "../../model/value-types/index.js";
import { codeOf, isValid } from "./samples.js";

/** Text that stands in a validator as a constant rather than as a name. */
function textConstants({ name }: Property, words: string[]): string[] {
  const compared = words[words.indexOf(name) + 1];
  return words.filter((word) =>
    /^\p{Ll}/u.test(word)
      ? word === compared && /^[\p{Ll}\d_]+$/u.test(word) && !(word in String.prototype)
      : !(word in globalThis),
  );
}

function valuesNamed(property: Property, words: string[]): unknown[] {
  const listed = property.choices?.map(({ value }) => value) ?? compileRules(property).inList;
  if (listed)
    return listed.filter((value) =>
      String(value)
        .match(/[\p{L}\p{N}_$]+/gu)
        ?.every((word) => words.includes(word)),
    );
  if (property.type === "boolean") return [true, false];
  if (isText(property)) return textConstants(property, words);
  // The number may be a bound that is itself refused.
  return words
    .filter((word) => /^\d+$/.test(word))
    .flatMap((word) => [0, 1, -1].map((step) => parseText(String(Number(word) + step), property)));
}

/** The valid values of a property, as expressions, that a validator with these words may be asking for. */
export function constantsFor(property: Property, words: string[]): string[] {
  if (!isScalar(property)) return [];
  return valuesNamed(property, words)
    .filter((value) => value !== INVALID && isValid(property, compileRules(property), value))
    .map((value) => codeOf({ value }, property));
}
