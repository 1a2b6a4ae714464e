import { memoize } from "../support/memoize.js";

// Java's number styles and DecimalFormat patterns.

const EURO_REGIONS = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK".split(" ");
const CURRENCIES: Record<string, string> = {
  ...Object.fromEntries(EURO_REGIONS.map((region) => [region, "EUR"])),
  AU: "AUD",
  BR: "BRL",
  CA: "CAD",
  CH: "CHF",
  CN: "CNY",
  GB: "GBP",
  IN: "INR",
  JP: "JPY",
  MX: "MXN",
  US: "USD",
};

/** As in Java, a language without a country has no currency, and shows ¤. */
function currencyOf(locale: string): Intl.NumberFormatOptions {
  const currency = CURRENCIES[new Intl.Locale(locale).region ?? ""] ?? "XXX";
  return { style: "currency", currency };
}

function numberFormat(locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  return new Intl.NumberFormat(locale, {
    roundingMode: "halfEven",
    useGrouping: "always",
    ...options,
  });
}

/** By locale. Making one takes far longer than using it. */
const plainFormats = new Map<string, Intl.NumberFormat>();

/** `digits` is a number as text, so that a `Decimal` or `bigint` loses none. */
export function formatNumber(digits: `${number}`, style: string, locale: string): string {
  if (!style.trim())
    return memoize(plainFormats, locale, () => numberFormat(locale, {})).format(digits);
  const named = new Map<string, Intl.NumberFormatOptions>([
    ["integer", { maximumFractionDigits: 0 }],
    ["percent", { style: "percent" }],
    ["currency", currencyOf(locale)],
  ]).get(style.trim().toLowerCase());
  return named ? numberFormat(locale, named).format(digits) : byPattern(digits, style, locale);
}

const AFFIX = String.raw`(?:'[^']*'|[^'#0,.;])*`;
const SUBPATTERN = String.raw`(${AFFIX})([#0,]*)(?:\.([#0]*))?(?:E(0+))?(${AFFIX})`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`);

function byPattern(digits: `${number}`, pattern: string, locale: string): string {
  const match = PATTERN.exec(pattern);
  if (!match) return digits;
  const [, prefix = "", whole = "", fraction = "", exponent, suffix = ""] = match;
  const [negativePrefix = `-${prefix}`, negativeSuffix = suffix] = [match[6], match[10]];
  const signs = (prefix + suffix).replace(/'[^']*'/g, "");
  const shift = signs.includes("%") ? 2 : signs.includes("‰") ? 3 : 0;
  const zeros = (part: string): number => Math.min(part.replace(/[^0]/g, "").length, 20);
  const [mantissa, power = "0"] = digits.toLowerCase().split("e");
  const number = numberFormat(locale, {
    notation: exponent ? "scientific" : "standard",
    signDisplay: "never",
    useGrouping: whole.includes(",") && "always",
    minimumIntegerDigits: Math.max(zeros(whole), 1),
    minimumFractionDigits: zeros(fraction),
    maximumFractionDigits: Math.min(fraction.length, 20),
  })
    .formatToParts(`${mantissa}e${Number(power) + shift}` as `${number}`)
    .map(({ type, value }) => {
      if (type === "exponentInteger") return value.padStart(exponent?.length ?? 0, "0");
      // `#.00` writes .50
      return type === "integer" && value === "0" && !zeros(whole) && zeros(fraction) ? "" : value;
    })
    .join("");
  const [before, after] = Number(digits) < 0 ? [negativePrefix, negativeSuffix] : [prefix, suffix];
  return affix(before, locale) + number + affix(after, locale);
}

function affix(written: string, locale: string): string {
  return written.replace(/'([^']*)'|¤+/g, (whole, quoted?: string) => {
    if (quoted !== undefined) return quoted || "'";
    const currencyDisplay = whole.length > 1 ? "code" : "symbol";
    const parts = numberFormat(locale, { ...currencyOf(locale), currencyDisplay }).formatToParts(0);
    return parts.find(({ type }) => type === "currency")?.value ?? whole;
  });
}
