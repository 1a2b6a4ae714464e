import type { Member, Pattern, StaticConstraints } from "../types.js";
import { INVALID, isText, valueType } from "../value-types/index.js";

const DEFAULT_TEXT_LENGTH = 255;
const DEFAULT_UPLOAD_BYTES = 5 * 1024 * 1024;

type Valued = "min" | "max" | "range" | "inList" | "notEqual" | "matches" | "url";

/** Constraints ready to check: bounds are values of the property's type, patterns are anchored. */
export interface Rules extends Omit<StaticConstraints, Valued> {
  min?: unknown;
  max?: unknown;
  range?: [unknown, unknown];
  inList?: unknown[];
  notEqual?: unknown;
  matches?: { written: Pattern; whole: RegExp };
  url?: RegExp[];
}

export function toPattern(written: Pattern | string): Pattern {
  if (typeof written === "string") return { source: written, flags: "" };
  return { source: written.source, flags: written.flags };
}

function anchored({ source, flags }: Pattern): RegExp {
  // Look-arounds rather than ^ and $, which the m flag would loosen.
  return new RegExp(`(?<![^])(?:${source})(?![^])`, flags.replace(/[gy]/g, ""));
}

/** Reads a bound as the property's type, or gives `INVALID`. */
export function parseBound(member: Member, written: unknown): unknown {
  return member.kind === "value" ? valueType(member).parse(written, member) : INVALID;
}

/** From the constraints as read by the generator, or from those of the running class. */
export function compileRules(member: Member, written: object = member.constraints): Rules {
  const bound = (value: unknown): unknown => {
    const parsed = parseBound(member, value);
    if (parsed !== INVALID) return parsed;
    throw new TypeError(`${String(value)} does not suit ${member.declaredIn}.${member.path}`);
  };
  const rules: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(written) as [string, unknown][]) {
    if (value === undefined) continue;
    if (name === "min" || name === "max" || name === "notEqual") rules[name] = bound(value);
    else if (name === "range" || name === "inList") rules[name] = (value as unknown[]).map(bound);
    else if (name === "matches") {
      const pattern = toPattern(value as Pattern);
      rules[name] = { written: pattern, whole: anchored(pattern) };
    } else if (name === "url") {
      const hosts = value === true ? [] : ([value].flat() as Pattern[]);
      if (value) rules[name] = hosts.map((host) => anchored(toPattern(host)));
    } else rules[name] = value;
  }
  return withImpliedRules(member, rules);
}

function withImpliedRules(member: Member, rules: Rules): Rules {
  if (member.kind !== "value") return rules;
  if (isText(member)) rules.blank ??= member.optional ? undefined : false;
  if (member.type === "enum") rules.inList ??= member.choices?.map(({ value }) => value);
  if (!rules.size && rules.maxSize === undefined && !rules.inList) {
    if (member.type === "string") rules.maxSize = Math.max(DEFAULT_TEXT_LENGTH, rules.minSize ?? 0);
    if (member.type === "Bytes") rules.maxSize = Math.max(DEFAULT_UPLOAD_BYTES, rules.minSize ?? 0);
  }
  return rules;
}

export function sizeLimits({ size, minSize, maxSize }: Rules): { least: number; most: number } {
  return {
    least: Math.max(size?.[0] ?? 0, minSize ?? 0),
    most: Math.min(size?.[1] ?? Infinity, maxSize ?? Infinity),
  };
}

export function valueLimits({ range, min, max }: Rules): { lowest: unknown; highest: unknown } {
  return { lowest: min ?? range?.[0], highest: max ?? range?.[1] };
}

/** A pattern's source, if it means the same where only the given flag can be set. */
export function portablePattern({ source, flags }: Pattern, flag: "u" | "v"): string | undefined {
  if (/[ims]/.test(flags)) return undefined;
  // The v flag, which browsers use, wants these escaped inside a class.
  const escaped =
    flag === "v" && !flags.includes("v")
      ? source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, (token) =>
          token.startsWith("[") ? `[${escapeClass(token.slice(1, -1))}]` : token,
        )
      : source;
  try {
    return new RegExp(escaped, flag).source;
  } catch {
    return undefined;
  }
}

function escapeClass(members: string): string {
  return members.replace(/\\[pPu]\{[^}]*\}|\\.|[(){}/|[]|^-|(?<=^\^)-|-$/g, (token) =>
    token.length === 1 ? `\\${token}` : token,
  );
}
