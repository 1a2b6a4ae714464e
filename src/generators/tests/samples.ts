import { checkValue } from "../../model/constraints/checks.js";
import {
  compileRules,
  sizeLimits,
  valueLimits,
  type Rules,
} from "../../model/constraints/rules.js";
import { literal } from "../../model/literal.js";
import type { Property } from "../../model/types.js";
import { INVALID, isText, toStored, valueType } from "../../model/value-types/index.js";
import type { Sample } from "../../model/value-types/value-type.js";
import { textCandidates, textSeries, type Series } from "./text-samples.js";

/** A series is trusted if this many of its values are valid. */
const SERIES_LENGTH = 20;
const MAX_SAMPLES = 8;

export function isValid(property: Property, rules: Rules, value: unknown): boolean {
  return (
    valueType(property).parse(value, property) !== INVALID &&
    checkValue(property, rules, value).length === 0
  );
}

/** The value as validation would see it, after the `scale` constraint. */
export function rounded(property: Property, value: unknown): unknown {
  const { round, parse } = valueType(property);
  const { scale } = property.constraints;
  return parse(round && scale !== undefined ? round(value, scale) : value, property);
}

export function codeOf({ value, code }: Sample, property: Property): string {
  if (code) return code;
  // By key, which a string enum accepts without an import; a numeric one takes its number.
  return literal(property.choices ? value : valueType(property).parse(value, property));
}

function candidates(property: Property, rules: Rules): Sample[] {
  // In a form, empty text means that nothing was chosen.
  if (rules.inList)
    return rules.inList
      .filter((value, _, all) => value !== "" || all.length === 1)
      .map((value) => ({ value }));
  const type = valueType(property);
  if (isText(property)) return textCandidates(property, rules);
  const { lowest, highest } = valueLimits(rules);
  const stepsFrom = (bound: unknown, direction: number): Sample[] =>
    Array.from({ length: bound === undefined ? 0 : MAX_SAMPLES }, (_, count) => ({
      value: stepped(property, bound, count * direction),
    }));
  const { least, most } = sizeLimits(rules);
  const sized = [least, least + 1, most].filter(
    (size) => size > 0 && size < Infinity && size <= least + 1,
  );
  return [
    ...type.samples(property),
    ...stepsFrom(lowest, 1),
    ...stepsFrom(highest, -1),
    ...sized.flatMap((length) => type.size?.sample(length, property) ?? []),
  ];
}

/** A value some small steps away, or `INVALID` if the type has none there. */
export function stepped(property: Property, value: unknown, count: number): unknown {
  const type = valueType(property);
  try {
    return type.step ? type.parse(type.step(value, count, property), property) : INVALID;
  } catch {
    return INVALID;
  }
}

const samples = new WeakMap<Property, Sample[]>();

/** Different values that satisfy every constraint known without running the class. */
export function validSamples(property: Property): Sample[] {
  if (!samples.has(property)) samples.set(property, findSamples(property));
  return samples.get(property) as Sample[];
}

function findSamples(property: Property): Sample[] {
  const rules = compileRules(property);
  const found = new Map<string, Sample>();
  for (const sample of candidates(property, rules)) {
    if (sample.value === INVALID) continue;
    const value = rounded(property, sample.value);
    if (!isValid(property, rules, value)) continue;
    const key = String(toStored(value, property)).toLowerCase();
    // Spellings of one word help a validator, but would be one value to some databases.
    const distinct = isUnpredictable(property) ? String(toStored(value, property)) : key;
    if (!found.has(distinct)) found.set(distinct, { ...sample, value });
    if (found.size === MAX_SAMPLES + Number(isUnpredictable(property))) break;
  }
  return [...found.values()];
}

/** Whether only the running class can tell which values it accepts. */
export function isUnpredictable({ constraints, computed }: Property): boolean {
  return (
    Boolean(constraints.validator) || Object.keys(computed).some((name) => name !== "bindable")
  );
}

/** An endless supply of different valid values, where the constraints allow one. */
export function validSeries(property: Property): Series | undefined {
  const rules = compileRules(property);
  const counting: Series[] = [{ at: (n) => n, code: "n" }];
  const offered = isText(property)
    ? textSeries(property, rules)
    : property.type === "Int"
      ? counting
      : [];
  return offered.find(({ at }) =>
    Array.from({ length: SERIES_LENGTH }, (_, index) => at(index + 1)).every((value) =>
      isValid(property, rules, value),
    ),
  );
}
