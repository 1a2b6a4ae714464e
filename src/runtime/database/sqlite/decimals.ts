import { sql } from "kysely";
import { isMisfit } from "../../../model/value-types/index.js";
import type { Operator, Sql } from "../dialect.js";
import { compared } from "../sorting.js";

// A decimal is stored as text. Its key is a text that sorts as the number does: the sign and the
// number of whole digits in four figures, then the digits that count, reversed for a negative number.

const [NEGATIVE, ZERO, POSITIVE] = [3000, "5000", 7000];
const REVERSED_DIGITS = "jihgfedcba";

/** A floating-point number tells apart all numerals of this many digits. */
const SAFE_DIGITS = 15;
/** Far more than a cast to floating point can be off by, as a share of the number. */
const ROUNDING_MARGIN = 1e-9;
/** A quick comparison binds each numeral twice. */
const MAX_QUICK_NUMERALS = 1000;

/** The number `0.digits` times ten to the power of `magnitude`. */
interface Numeral {
  sign: "" | "-";
  digits: string;
  magnitude: number;
}

function parse(text: string): Numeral {
  const [mantissa = "", exponent = 0] = text.toLowerCase().split("e");
  const [whole = "", fraction = ""] = mantissa.replace(/^[+-]/, "").split(".");
  const digits = (whole + fraction).replace(/^0+/, "");
  return {
    sign: text.startsWith("-") ? "-" : "",
    digits: digits.replace(/0+$/, ""),
    magnitude: digits.length - fraction.length + Number(exponent),
  };
}

function keyOf({ sign, digits, magnitude }: Numeral): string {
  if (!digits) return ZERO;
  if (!sign) return `${POSITIVE + magnitude}${digits}`;
  const reversed = digits.replace(/\d/g, (digit) => REVERSED_DIGITS.charAt(Number(digit)));
  return `${NEGATIVE - magnitude}${reversed}~`;
}

/** Any text can be in the column. */
const ofNumeral =
  (convert: (numeral: Numeral) => string) =>
  (text: string): string | null =>
    isMisfit(text, { type: "Decimal", constraints: {} }) ? null : convert(parse(text));

export const DECIMAL_FUNCTIONS = {
  sangreal_decimal: ofNumeral(keyOf),
  sangreal_first_digits: ofNumeral(
    ({ sign, digits, magnitude }) => `${sign}0.${digits.slice(0, SAFE_DIGITS)}0e${magnitude}`,
  ),
  sangreal_last_digits: ofNumeral(({ sign, digits }) =>
    keyOf({ sign, digits: digits.slice(SAFE_DIGITS), magnitude: 0 }),
  ),
};

/** Text equals its own cast only if all of it is a numeral. */
const isNumeral = (value: Sql): Sql => sql`cast(${value} as numeric) = ${value}`;

const isShort = (value: Sql): Sql => sql`length(${value}) <= ${sql.lit(SAFE_DIGITS)}`;

/**
 * The key in SQL alone, for an index. It holds no floating-point number, since versions of SQLite
 * round those differently, and each would find the other's index corrupt.
 */
export function decimalKey(value: Sql): Sql {
  const exponentAt = sql`instr(lower(${value}) || 'e', 'e')`;
  const bare = sql`ltrim(substr(${value}, 1, ${exponentAt} - 1), '+-0')`;
  const digits: Sql = sql`trim(replace(${bare}, '.', ''), '0')`;
  const magnitude = sql`(cast(substr(${value}, ${exponentAt} + 1) as integer) + case
    when ${bare} glob '.*' then length(ltrim(${bare}, '.0')) - length(${bare}) + 1
    else instr(${bare} || '.', '.') - 1 end)`;
  const reversed = [...REVERSED_DIGITS].reduce<Sql>(
    (inner, letter, digit) => sql`replace(${inner}, ${sql.lit(String(digit))}, ${sql.lit(letter)})`,
    digits,
  );
  return sql`case when (${isNumeral(value)}) is not 1 then null
    when ${digits} = '' then ${sql.lit(ZERO)}
    when ${value} glob '-*' then (${sql.lit(NEGATIVE)} - ${magnitude}) || ${reversed} || '~'
    else (${sql.lit(POSITIVE)} + ${magnitude}) || ${digits} end`;
}

/** By the first digits as a floating-point number, then by the rest. Only long numerals need JavaScript. */
export function decimalOrder(value: Sql): Sql[] {
  return [
    sql`case when typeof(${value}) <> 'text' then ${value}
      when ${isShort(value)} and ${isNumeral(value)} then cast(${value} as real)
      else cast(sangreal_first_digits(${value}) as real) end`,
    sql`case when typeof(${value}) <> 'text' or ${isShort(value)} then ${sql.lit(ZERO)}
      else coalesce(sangreal_last_digits(${value}), ${sql.lit(ZERO)}) end`,
  ];
}

/** One cast settles most of the rows that miss a bound: those that miss it by more than rounding could. */
function farOutside(real: Sql, operator: Operator, bound: number): Sql {
  if (operator === "in") return sql`0`;
  const margin = Math.abs(bound) * ROUNDING_MARGIN;
  return operator.startsWith("<")
    ? sql`${real} > ${bound + margin}`
    : sql`${real} < ${bound - margin}`;
}

export function compareDecimal(
  value: Sql,
  operator: Operator,
  numerals: string[],
  isIndexed: boolean,
): Sql {
  const keys = numerals.map(DECIMAL_FUNCTIONS.sangreal_decimal);
  if (isIndexed) return compared(decimalKey(value), operator, keys);
  const exact = compared(sql`sangreal_decimal(${value})`, operator, keys);
  const areSafe = numerals.every((each) => parse(each).digits.length <= SAFE_DIGITS);
  if (!areSafe || numerals.length > MAX_QUICK_NUMERALS) return exact;
  const reals = numerals.map((each) => sql`cast(${each} as real)`);
  const real: Sql = sql`cast(${value} as real)`;
  return sql`case when ${farOutside(real, operator, Number(numerals[0]))} then 0
    when ${value} is null then null
    when ${isShort(value)} and ${isNumeral(value)}
    then ${compared(real, operator, reals)} else ${exact} end`;
}
