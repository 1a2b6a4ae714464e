import RandExp from "randexp";
import { isCardNumber } from "../../model/constraints/formats.js";
import { sizeLimits, valueLimits, type Rules } from "../../model/constraints/rules.js";
import { hyphenatedName, naturalName } from "../../model/names.js";
import type { Pattern, Property } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import type { Sample } from "../../model/value-types/value-type.js";

/** The value for the nth record of a test, and the same as an expression in `n`. */
export interface Series {
  at(n: number): unknown;
  code: string;
}

const TRIES_PER_REPETITION = 24;
const MAX_PADDING_LENGTH = 100_000;

function numbered(before: string, after = "", width = 0): Series {
  const escaped = (text: string): string => text.replace(/[`\\]|\$(?=\{|$)/g, "\\$&");
  const code = `\`${escaped(before)}\${n}${escaped(after)}\``;
  if (before.length + after.length + 1 >= width)
    return { at: (n) => `${before}${n}${after}`, code };
  return {
    at: (n) => `${before}${n}${after}`.padStart(width, "x"),
    code: `${code}.padStart(${width}, "x")`,
  };
}

/** The most natural first. */
export function textSeries({ name }: Property, rules: Rules): Series[] {
  const { least } = sizeLimits(rules);
  if (least > MAX_PADDING_LENGTH) return [];
  const word = hyphenatedName(name).replace(/[^a-z\d-]/g, "") || "user";
  if (rules.email) return [numbered(word, "@example.com", least), numbered("u", "@a.io", least)];
  if (rules.url)
    return [`https://example.com/${"x".repeat(Math.max(0, least - 21))}`, "http://a.io/"].map(
      (each) => numbered(each),
    );
  return [`${naturalName(name)} `, word.replaceAll("-", ""), "x", "X", ""].map((each) =>
    numbered(each, "", least),
  );
}

/** Makes texts that match a pattern. Undefined if the pattern is beyond the library. */
export function textGenerator({ source, flags }: Pattern): RandExp | undefined {
  // The library knows neither Unicode properties, look-behinds nor named groups.
  const plain = source
    .replace(/\(\?<[=!][^)]*\)/g, "")
    .replace(/\(\?<\w+>/g, "(")
    .replace(/(\[[^\]]*)?\\p\{(\w+)\}/g, (_, open: string | undefined, kind: string) => {
      const range = kind === "Lu" ? "A-Z" : kind.startsWith("N") ? "0-9" : "a-z";
      return open ? open + range : `[${range}]`;
    });
  try {
    return new RandExp(new RegExp(plain, flags.replace(/[iuv]/g, "")));
  } catch {
    return undefined;
  }
}

/** Texts that match a pattern. The same pattern always gives the same ones. */
function matching(pattern: Pattern, rules: Rules): string[] {
  let state = 1;
  const { least } = sizeLimits(rules);
  const generator = textGenerator(pattern);
  if (!generator) return [];
  try {
    generator.randInt = (from, to) =>
      from + ((state = (state * 48_271) % 2_147_483_647) % (to - from + 1));
    const texts = [4, 1, 12, Math.min(least, 500) + 4, Math.min(least, 500) * 2].flatMap((max) => {
      generator.max = max;
      return Array.from({ length: TRIES_PER_REPETITION }, () => generator.gen());
    });
    const oddness = (text: string): number => Number(/[^\w@.-]/.test(text));
    return texts.sort((a, b) => oddness(a) - oddness(b));
  } catch {
    return [];
  }
}

function cardNumbers(): string[] {
  return Array.from({ length: 100 }, (_, n) => String(4_111_111_111_111_100 + n)).filter(
    isCardNumber,
  );
}

/** Texts worth trying against a property's constraints. A form would change none of them. */
export function textCandidates(property: Property, rules: Rules): Sample[] {
  const { least } = sizeLimits(rules);
  const { lowest, highest } = valueLimits(rules);
  const letters = [..."abcdefgh"];
  const [series] = textSeries(property, rules);
  const texts = [
    ...(series ? [series.at(1), series.at(2)] : []),
    ...valueType(property)
      .samples(property)
      .map(({ value }) => value),
    ...(rules.creditCard ? cardNumbers() : []),
    ...(rules.matches ? matching(rules.matches.written, rules) : []),
    // For patterns that demand one of each kind of character through look-aheads.
    ...letters.map((letter) => `Passw0rd!${letter}`.padEnd(Math.min(least, 500), "x")),
    ...[lowest, highest].flatMap((bound) =>
      bound ? [bound, ...letters.map((each) => `${String(bound)}${each}`)] : [],
    ),
    ...textSeries(property, rules).flatMap(({ at }) => letters.map((_, index) => at(index + 1))),
    ...letters.map((letter) => letter.repeat(Math.min(Math.max(least, 1), 500))),
  ];
  return texts
    .filter((text) => typeof text === "string")
    .filter((text) => text !== "" && text === text.trim() && !/\p{Cc}/u.test(text))
    .map((value) => ({ value }));
}
