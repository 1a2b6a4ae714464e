import { randomBytes, randomInt } from "node:crypto";
import { isValid, rounded, stepped, validSamples } from "../../generators/tests/samples.js";
import { textGenerator } from "../../generators/tests/text-samples.js";
import { sizeLimits, valueLimits, type Rules } from "../../model/constraints/rules.js";
import type { Property, ValueTypeName } from "../../model/types.js";
import { INVALID, isText, parseText, valueType } from "../../model/value-types/index.js";
import { emailAddress, textFor, webAddress, wordsOf, type Theme } from "./texts.js";

type Maker = (property: Property, rules: Rules, theme: Theme, isLoose: boolean) => unknown;

const TRIES = 8;
const SECRET_LENGTH = 32;
const DAY = 86_400_000;
const QUARTER_HOUR = 900_000;

/** The usual values, by the words of a property's name. */
const RANGES: [words: RegExp, lowest: number, highest: number][] = [
  [/\byear\b/, 1970, 2025],
  [/\bage$/, 18, 80],
  [/\b(rating|stars|priority|level)$/, 1, 5],
  [/\b(quantity|qty|count)$/, 1, 12],
  [/\b(percent|percentage|discount|rate)$/, 0, 30],
  [/\b(salary|wage|budget|revenue)$/, 25_000, 120_000],
  [/\b(price|cost|fee|amount|total|balance)$/, 5, 200],
  [/\b(pages|capacity|max|stock)\b/, 50, 800],
  [/\bdistance$/, 3, 42],
  [/\b(lat|latitude)$/, -90, 90],
  [/\b(lng|lon|longitude)$/, -180, 180],
];

const numeral: Maker = (property, rules, { faker }, isLoose) => {
  const [, low = 1, high = 100] = RANGES.find(([name]) => name.test(wordsOf(property.name))) ?? [];
  const { lowest = -Infinity, highest = Infinity } = valueLimits(rules);
  const [least, most] = [Number(lowest), Number(highest)];
  let [min, max] = [Math.max(low, least), Math.min(high, most)];
  if (isLoose || min >= max) {
    const span = high * (isLoose ? 10 ** faker.number.int(3) : 1);
    min = Number.isFinite(least) ? least : Math.min(0, most - span);
    max = Math.min(most, min + span);
  }
  const isWhole = property.type === "Int" || property.type === "bigint";
  const places = isWhole ? 0 : Math.min(rules.scale ?? 2, 6);
  return faker.number.float({ min, max: Math.max(min, max) }).toFixed(places);
};

function moment(
  { name, comparison }: Property,
  rules: Rules,
  theme: Theme,
  isLoose: boolean,
): Date {
  const { faker, start } = theme;
  const words = wordsOf(name);
  const timeOf = (bound: unknown): number | undefined =>
    bound instanceof Date || typeof bound === "string" ? new Date(bound).getTime() : undefined;
  const { lowest, highest } = valueLimits(rules);
  const [least, most] = [timeOf(lowest), timeOf(highest)];
  const now = faker.defaultRefDate().getTime();
  let time = start.getTime();
  if (/\b(birth|birthday|birthdate|born|dob)\b/.test(words))
    time = faker.date.birthdate().getTime();
  else if (isLoose) time = now + faker.number.int({ min: -3650, max: 3650 }) * DAY;
  else if (comparison?.operator.startsWith(">") && "now" in comparison.against)
    time = faker.date.future().getTime() + DAY;
  else if (/\b(ends?|due|until|to|expir\w+|finish\w*|closed|returned|shipped|paid)\b/.test(words))
    time += faker.number.int({ min: 1, max: 30 }) * DAY;
  if (time < (least ?? time) || time > (most ?? time)) {
    const min = least ?? (most ?? now) - 365 * DAY;
    time = faker.number.int({ min, max: Math.max(min, most ?? min + 365 * DAY) });
  }
  return new Date(Math.round(time / QUARTER_HOUR) * QUARTER_HOUR);
}

const text: Maker = (property, rules, theme, isLoose) => {
  const { faker } = theme;
  const { least, most } = sizeLimits(rules);
  if (rules.email) return emailAddress(theme);
  if (rules.url) return webAddress(theme);
  if (rules.creditCard) return faker.finance.creditCardNumber("visa").replaceAll("-", "");
  let made = property.type === "Text" ? faker.lorem.paragraph() : textFor(property.name, theme);
  while (made.length < least) made += ` ${faker.lorem.word()}`;
  // A number in front outlasts the cut, and makes a common text unique.
  if (isLoose) made = `${faker.number.int(9999)}${made.includes(" ") ? " " : ""}${made}`;
  return made.slice(0, most).trim();
};

const list: Maker = ({ choices }, rules, { faker }) => {
  const { least, most } = sizeLimits(rules);
  const length = Math.min(most, Math.max(least, faker.number.int({ min: 1, max: 3 })));
  return choices
    ? faker.helpers.arrayElements(choices, length).map(({ value }) => value)
    : faker.helpers.uniqueArray(() => faker.word.noun(), length);
};

const MAKERS: Record<ValueTypeName, Maker> = {
  string: text,
  Text: text,
  Int: numeral,
  bigint: numeral,
  number: numeral,
  Decimal: numeral,
  boolean: (_, __, { faker }) => faker.datatype.boolean(),
  Date: moment,
  LocalDate: (...given) =>
    moment(...given)
      .toISOString()
      .slice(0, 10),
  LocalTime: (_, __, { faker }) => faker.date.anytime().toISOString().slice(11, 16),
  enum: ({ choices = [] }, _, { faker }) => faker.helpers.arrayElement(choices).value,
  Json: (_, __, { faker }) => ({ [faker.word.noun()]: faker.word.adjective() }),
  Bytes: (_, __, { faker }) => new TextEncoder().encode(faker.lorem.sentence()),
  list,
};

function matching(
  { matches }: Rules,
  between: (min: number, max: number) => number,
): string | undefined {
  const generator = matches && textGenerator(matches.written);
  if (!generator) return undefined;
  generator.max = between(3, 12);
  generator.randInt = between;
  return generator.gen().trim();
}

/** Never from the seed or a sample, which others may know. */
function* secrets(rules: Rules): Generator<unknown> {
  const { least, most } = sizeLimits(rules);
  const length = Math.min(most, Math.max(least, SECRET_LENGTH));
  for (let count = 0; count < TRIES * 4; count += 1) {
    yield randomBytes(length).toString("base64").slice(0, length);
    yield matching(rules, (min, max) => randomInt(min, max + 1));
  }
}

/** The most believable first. */
function* candidates(
  property: Property,
  rules: Rules,
  theme: Theme,
  isLoose: boolean,
): Generator<unknown> {
  const { faker } = theme;
  const { shuffle } = faker.helpers;
  // A validator often names what it wants.
  if (isLoose && rules.validator && faker.datatype.boolean()) {
    const named = (property.validatorWords ?? []).map((word) => parseText(word, property));
    yield* shuffle([...named, ...validSamples(property).map(({ value }) => value)]);
  }
  if (rules.inList && property.type !== "list") yield* shuffle(rules.inList);
  for (let count = 0; count < TRIES; count += 1)
    yield MAKERS[property.type](property, rules, theme, isLoose);
  for (let count = 0; count < TRIES * 4 && isText(property); count += 1)
    yield matching(rules, (min, max) => faker.number.int({ min, max }));
  const { lowest, highest } = valueLimits(rules);
  if (lowest !== undefined) yield stepped(property, lowest, faker.number.int(100));
  if (highest !== undefined) yield stepped(property, highest, -faker.number.int(100));
  yield* shuffle(validSamples(property)).map(({ value }) => value);
}

/**
 * A value that meets the property's constraints, short of `unique` and its validator. `isLoose`
 * widens the choice, for when those have refused the believable ones.
 */
export function valueFor(
  property: Property,
  rules: Rules,
  theme: Theme,
  isLoose: boolean,
): unknown {
  const offered = rules.password ? secrets(rules) : candidates(property, rules, theme, isLoose);
  for (const candidate of offered) {
    if (candidate === undefined || candidate === INVALID) continue;
    const parsed = valueType(property).parse(candidate, property);
    const value = parsed === INVALID ? INVALID : rounded(property, parsed);
    if (value !== INVALID && isValid(property, rules, value)) return value;
  }
  return undefined;
}
