import Big from "big.js";
import type { Flavored } from "./field-types.js";

/** An exact decimal, held as its digits: `"26.2"`. */
export type Decimal = Flavored<"Decimal">;

type Operand = Decimal | number | bigint;

/** A constructor of our own, whose settings no other user of the library shares. */
const Exact = Big();
Exact.RM = Big.roundHalfUp;

function exact(value: Operand): Big {
  try {
    return new Exact(String(value));
  } catch {
    throw new TypeError(`"${value}" is not a decimal number`);
  }
}

/** The digits after the point as written, trailing zeros included. */
function scaleOf(value: Operand): number {
  const [, fraction = "", exponent = 0] = /(?:\.(\d*))?(?:e(.+))?$/i.exec(String(value)) ?? [];
  return Math.max(0, fraction.length - Number(exponent));
}

/** Rounded first, since `toFixed` alone would write -0.001 as `-0.00`. */
const spell = (value: Big, scale: number): Decimal => value.round(scale).toFixed(scale);

function add(a: Operand, b: Operand): Decimal {
  return spell(exact(a).plus(exact(b)), Math.max(scaleOf(a), scaleOf(b)));
}

/**
 * Exact arithmetic. Results keep their decimal places as in SQL, so 2 × `"19.90"` is `"39.80"`.
 *
 * @example
 * const total = Decimal.sum(lines.map((line) => Decimal.multiply(line.price, line.quantity)));
 */
export const Decimal = {
  /** `a + b`, with as many decimal places as the longer has. */
  add,

  /** `a - b`, with as many decimal places as the longer has. */
  subtract(a: Operand, b: Operand): Decimal {
    return spell(exact(a).minus(exact(b)), Math.max(scaleOf(a), scaleOf(b)));
  },

  /** `a × b`, with the decimal places of both together. */
  multiply(a: Operand, b: Operand): Decimal {
    return spell(exact(a).times(exact(b)), scaleOf(a) + scaleOf(b));
  },

  /** `a ÷ b`, rounded to `scale` decimal places. Throws if `b` is zero. */
  divide(a: Operand, b: Operand, scale: number): Decimal {
    if (exact(b).eq(0)) throw new RangeError(`${a} cannot be divided by zero`);
    Exact.DP = scale;
    return spell(exact(a).div(exact(b)), scale);
  },

  /** The total of the values: `"0"` if there are none. */
  sum(values: readonly Operand[]): Decimal {
    return values.reduce<Decimal>(add, "0");
  },

  /** With exactly `scale` decimal places. A half goes away from zero, as with the `scale` constraint. */
  round(value: Operand, scale: number): Decimal {
    return spell(exact(value), scale);
  },

  /** -1, 0 or 1, as `a` is below, equal to or above `b`. */
  compare(a: Operand, b: Operand): number {
    return exact(a).cmp(exact(b));
  },
};
