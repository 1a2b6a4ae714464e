import { checkValue } from "../../model/constraints/checks.js";
import { compileRules, type Rules } from "../../model/constraints/rules.js";
import { literal } from "../../model/literal.js";
import type { Member, Property } from "../../model/types.js";
import { INVALID, isText, valueType } from "../../model/value-types/index.js";
import type { Sample } from "../../model/value-types/value-type.js";
import { codeOf, isValid, ofLength, rounded, stepped, validSamples } from "./samples.js";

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

/** Beyond any bound that a class would compute, such as today's date. */
const EXTREMES: Partial<Record<Property["type"], [unknown, unknown]>> = {
  Date: [new Date("0100-01-01"), new Date("9000-01-01")],
  LocalDate: ["0100-01-01", "9000-01-01"],
  Int: [-(2 ** 31), 2 ** 31 - 1],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n],
  number: [-1e30, 1e30],
  Decimal: ["-1e30", "1e30"],
};

/** Builds the cases of one property. Each expectation is first checked against the constraints as read. */
class Cases {
  private readonly rules: Rules;
  readonly found: ConstraintCase[] = [];

  constructor(private readonly property: Property) {
    this.rules = compileRules(property);
    this.text();
    this.sizes();
    this.bounds();
    this.membership();
  }

  /** Accepts `inside`, if given, and rejects the first of `outside` that gives `code`. */
  private check(code: string, outside: Sample[], inside?: Sample): Check[] {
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

  private add(title: string, checks: Check[]): void {
    if (checks.length > 0) this.found.push({ title, checks });
  }

  private shown(value: unknown): string {
    return String(valueType(this.property).toJson(value, this.property));
  }

  private text(): void {
    if (!isText(this.property)) return;
    const texts = (...values: string[]): Sample[] => values.map((value) => ({ value }));
    const [valid] = validSamples(this.property);
    this.add("cannot be blank", this.check("blank", texts(" ")));
    this.add(
      "must be an e-mail address",
      this.check("email.invalid", texts("not an address"), valid),
    );
    this.add("must be a URL", this.check("url.invalid", texts("not a URL"), valid));
    this.add(
      "must be a card number",
      this.check("creditCard.invalid", texts("4111111111111112"), valid),
    );
    this.add(
      "must match its pattern",
      this.check("matches.invalid", texts("!", "a", "0", "a b", "a\nb"), valid),
    );
  }

  private sizes(): void {
    const { property } = this;
    const { size, minSize, maxSize } = this.rules;
    const unit = isText(property) ? "characters" : property.type === "Bytes" ? "bytes" : "items";
    const edge = (code: string, limit: number | undefined, direction: number): Check[] =>
      limit === undefined || limit + direction < 0 || limit > MAX_SAMPLE_SIZE
        ? []
        : this.check(code, [ofLength(property, limit + direction)], ofLength(property, limit));
    this.add(`has ${size?.join(" to ")} ${unit}`, [
      ...edge("size.toosmall", size?.[0], -1),
      ...edge("size.toobig", size?.[1], 1),
    ]);
    this.add(`has at least ${minSize} ${unit}`, edge("minSize.notmet", minSize, -1));
    this.add(`has at most ${maxSize} ${unit}`, edge("maxSize.exceeded", maxSize, 1));
  }

  private bounds(): void {
    const { property } = this;
    const { min, max, range } = this.rules;
    const edge = (code: string, value: unknown, direction: number): Check[] => {
      const beyond = isText(property)
        ? direction > 0
          ? `${String(value)}z`
          : "!"
        : stepped(property, value, direction);
      return this.check(code, [{ value: beyond }], { value });
    };
    if (min !== undefined) this.add(`is at least ${this.shown(min)}`, edge("min.notmet", min, -1));
    if (max !== undefined) this.add(`is at most ${this.shown(max)}`, edge("max.exceeded", max, 1));
    if (range) {
      const checks = [
        ...edge("range.toosmall", range[0], -1),
        ...edge("range.toobig", range[1], 1),
      ];
      this.add(`is from ${this.shown(range[0])} to ${this.shown(range[1])}`, checks);
    }
    const [lowest, highest] = EXTREMES[property.type] ?? [];
    const extreme = (value: unknown, code: string): Check[] =>
      value === undefined ? [] : [{ value: literal(value), code, fails: true }];
    if (property.computed.min) this.add("has a minimum", extreme(lowest, "min.notmet"));
    if (property.computed.max) this.add("has a maximum", extreme(highest, "max.exceeded"));
    if (property.computed.range) this.add("has a range", extreme(highest, "range.toobig"));
  }

  private membership(): void {
    const { property } = this;
    const { inList, notEqual } = this.rules;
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
    if (notEqual !== undefined)
      this.add(`cannot be ${this.shown(notEqual)}`, this.check("notEqual", [{ value: notEqual }]));
    if (property.computed.inList && isText(property)) {
      this.add("is one of its choices", [{ value: '"unlisted"', code: "not.inList", fails: true }]);
    }
  }
}

export function constraintCases(member: Member): ConstraintCase[] {
  const presence = {
    title: member.optional ? "is optional" : "is required",
    checks: [{ value: "null", code: "nullable", fails: !member.optional }],
  };
  if (member.kind === "value") return [presence, ...new Cases(member).found];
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
