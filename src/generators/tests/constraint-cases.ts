import { checkValue } from "../../model/constraints/checks.js";
import { isConstraintName } from "../../model/constraints/index.js";
import { compileRules, sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { literal } from "../../model/literal.js";
import type { ConstraintName, Member, Property } from "../../model/types.js";
import { INVALID, isText, valueType } from "../../model/value-types/index.js";
import { plainSamples, type Sample } from "../../model/value-types/value-type.js";
import { codeOf, isValid, rounded, stepped, validSamples } from "./samples.js";

/** One value tried on a property, and whether it should give an error code. */
export interface Check {
  /** An expression. */
  value: string;
  code: string;
  fails: boolean;
}

export interface ConstraintCase {
  title: string;
  checks: Check[];
}

const MAX_SAMPLE_SIZE = 20 * 1024 * 1024;

/** Builds the cases of one property. Each expectation is first checked against the constraints as read. */
class Cases {
  readonly rules: Rules;
  readonly found: ConstraintCase[] = [];

  constructor(readonly property: Property) {
    this.rules = compileRules(property);
  }

  /** Accepts `inside`, if given, and rejects the first of `outside` that gives `code`. */
  check(code: string, outside: Sample[], inside?: Sample): Check[] {
    const { property, rules } = this;
    const gives = ({ value }: Sample): boolean | undefined =>
      value === INVALID || valueType(property).parse(value, property) === INVALID
        ? undefined
        : checkValue(property, rules, rounded(property, value)).some(
            (failure) => failure.code === code,
          );
    const rejected = outside.find(gives);
    if (!rejected) return [];
    const accepted = inside && gives(inside) === false ? [inside] : [];
    return [...accepted, rejected].map((sample) => ({
      value: codeOf(sample, property),
      code,
      fails: sample === rejected,
    }));
  }

  add(title: string, checks: Check[]): void {
    if (checks.length > 0) this.found.push({ title, checks });
  }

  shown(value: unknown): string {
    return String(valueType(this.property).toJson(value, this.property));
  }

  /** A case that accepts a valid text, and rejects one of `texts`. */
  format(title: string, code: string, texts: string[]): void {
    const [valid] = validSamples(this.property);
    this.add(title, this.check(code, plainSamples(...texts), valid));
  }

  /** A length at the limit, and the next one in `direction`. */
  lengthEdge(code: string, limit: number, direction: number): Check[] {
    const { property } = this;
    const { size } = valueType(property);
    if (!size || limit + direction < 0 || limit > MAX_SAMPLE_SIZE) return [];
    return this.check(
      code,
      [size.sample(limit + direction, property)],
      size.sample(limit, property),
    );
  }

  get unit(): string | undefined {
    return valueType(this.property).size?.unit;
  }

  /** The bound, and the next value in `direction`. */
  valueEdge(code: string, value: unknown, direction: number): Check[] {
    const { property } = this;
    const beyondText = direction > 0 ? `${String(value)}z` : "!";
    const beyond = isText(property) ? beyondText : stepped(property, value, direction);
    return this.check(code, [{ value: beyond }], { value });
  }

  membership(): void {
    const { property } = this;
    const { inList } = this.rules;
    const outside = [
      { value: property.type === "list" ? ["unlisted"] : "unlisted" },
      ...valueType(property).samples(property),
      ...(inList ?? []).map((value) => ({ value: stepped(property, value, 1) })),
    ];
    const suitable = outside.filter(
      ({ value }) => valueType(property).parse(value, property) !== INVALID,
    );
    this.add(
      "is one of its choices",
      this.check("not.inList", suitable, inList && { value: inList.at(-1) }),
    );
  }

  /** For bounds that only the running class knows. */
  computedBounds(): void {
    const { computed } = this.property;
    const [lowest, highest] = valueType(this.property).extremes ?? [];
    const extreme = (value: unknown, code: string): Check[] =>
      value === undefined ? [] : [{ value: literal(value), code, fails: true }];
    if (computed.min) this.add("has a minimum", extreme(lowest, "min.notmet"));
    if (computed.max) this.add("has a maximum", extreme(highest, "max.exceeded"));
    if (computed.range) this.add("has a range", extreme(highest, "range.toobig"));
  }

  computedMembership(): void {
    if (this.property.computed.inList && isText(this.property))
      this.add("is one of its choices", [{ value: '"unlisted"', code: "not.inList", fails: true }]);
  }
}

/** What each constraint adds to a property's tests, in their order. */
const CASES: Record<ConstraintName, ((cases: Cases, rules: Required<Rules>) => void) | null> = {
  blank: (cases) => cases.add("cannot be blank", cases.check("blank", plainSamples(" "))),
  email: (cases) => cases.format("must be an e-mail address", "email.invalid", ["not an address"]),
  url: (cases) => cases.format("must be a URL", "url.invalid", ["not a URL"]),
  creditCard: (cases) =>
    cases.format("must be a card number", "creditCard.invalid", ["4111111111111112"]),
  matches: (cases) =>
    cases.format("must match its pattern", "matches.invalid", ["!", "a", "0", "a b", "a\nb"]),
  accept: (cases, { accept }) =>
    cases.add(`must be of type ${accept.join(", ")}`, [
      {
        value: `new Uint8Array(${Math.max(sizeLimits(cases.rules).least, 1)})`,
        code: "accept.invalid",
        fails: true,
      },
    ]),
  size: (cases, { size }) =>
    cases.add(`has ${size.join(" to ")} ${cases.unit}`, [
      ...cases.lengthEdge("size.toosmall", size[0], -1),
      ...cases.lengthEdge("size.toobig", size[1], 1),
    ]),
  minSize: (cases, { minSize }) =>
    cases.add(
      `has at least ${minSize} ${cases.unit}`,
      cases.lengthEdge("minSize.notmet", minSize, -1),
    ),
  maxSize: (cases, { maxSize }) =>
    cases.add(
      `has at most ${maxSize} ${cases.unit}`,
      cases.lengthEdge("maxSize.exceeded", maxSize, 1),
    ),
  min: (cases, { min }) =>
    cases.add(`is at least ${cases.shown(min)}`, cases.valueEdge("min.notmet", min, -1)),
  max: (cases, { max }) =>
    cases.add(`is at most ${cases.shown(max)}`, cases.valueEdge("max.exceeded", max, 1)),
  range: (cases, { range }) =>
    cases.add(`is from ${cases.shown(range[0])} to ${cases.shown(range[1])}`, [
      ...cases.valueEdge("range.toosmall", range[0], -1),
      ...cases.valueEdge("range.toobig", range[1], 1),
    ]),
  inList: (cases) => cases.membership(),
  notEqual: (cases, { notEqual }) =>
    cases.add(
      `cannot be ${cases.shown(notEqual)}`,
      cases.check("notEqual", plainSamples(notEqual)),
    ),
  // These have tests of another shape.
  nullable: null,
  unique: null,
  ignoreCase: null,
  scale: null,
  validator: null,
  // These refuse no value.
  fileName: null,
  display: null,
  editable: null,
  password: null,
  widget: null,
  bindable: null,
};

function propertyCases(property: Property): ConstraintCase[] {
  const cases = new Cases(property);
  const { rules } = cases;
  for (const name of Object.keys(CASES).filter(isConstraintName)) {
    // A list has choices without a rule that says so.
    const isImplied = name === "inList" && property.choices !== undefined;
    if (rules[name] !== undefined || isImplied) CASES[name]?.(cases, rules as Required<Rules>);
    // Bounds stay together, whether constant or computed.
    if (name === "range") cases.computedBounds();
  }
  cases.computedMembership();
  return cases.found;
}

export function constraintCases(member: Member): ConstraintCase[] {
  const presence = {
    title: member.optional ? "is optional" : "is required",
    checks: [{ value: "null", code: "nullable", fails: !member.optional }],
  };
  if (member.kind === "value") return [presence, ...propertyCases(member)];
  if (member.kind === "reference" || member.kind === "embedded") return [presence];
  const { size, minSize } = member.constraints;
  const code = size?.[0] ? "size.toosmall" : minSize ? "minSize.notmet" : undefined;
  return code ? [{ title: "cannot be empty", checks: [{ value: "[]", code, fails: true }] }] : [];
}

/** An expression that a simple validator rejects although the other constraints accept it. */
export function rejectedByValidator(property: Property): string | undefined {
  const { comparison } = property;
  if (!comparison || "property" in comparison.against || Object.keys(property.computed).length > 0)
    return undefined;
  const type = valueType(property);
  const direction = { ">": -1, ">=": -1, "<": 1, "<=": 1, "!==": 0 }[comparison.operator];
  let offered: Sample[] = [];
  if ("literal" in comparison.against) {
    const bound = type.parse(comparison.against.literal, property);
    const isExact = !comparison.operator.match(/^[<>]=$/);
    // The validator sees a decimal as text, and a list as no literal at all.
    const isPlain =
      typeof bound === typeof comparison.against.literal && property.type !== "Decimal";
    if (isPlain) offered = [{ value: isExact ? bound : stepped(property, bound, direction) }];
  } else if (property.type === "Date" && direction !== 0) {
    offered = type
      .samples(property)
      .filter(({ value }) => Math.sign(Number(value) - Date.now()) === direction);
  }
  const sample = offered.find(
    ({ value }) => value !== INVALID && isValid(property, compileRules(property), value),
  );
  return sample && codeOf(sample, property);
}
