import type { Pattern, StaticConstraints } from "../types.js";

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

export function sizeLimits({ size, minSize, maxSize }: Rules): { least: number; most: number } {
  return {
    least: Math.max(size?.[0] ?? 0, minSize ?? 0),
    most: Math.min(size?.[1] ?? Infinity, maxSize ?? Infinity),
  };
}

export function valueLimits({ range, min, max }: Rules): { lowest: unknown; highest: unknown } {
  return { lowest: min ?? range?.[0], highest: max ?? range?.[1] };
}
