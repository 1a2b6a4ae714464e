import { excerpt, Refusal, type ImportOptions } from "./report.js";

export type DecimalMark = NonNullable<ImportOptions["decimal"]>;

const SPELLINGS: Record<DecimalMark, RegExp> = {
  point:
    /^([+-]?)(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  comma: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
};

/** Without a currency sign, and with any way of writing a minus turned into a leading one. */
function bare(text: string): string {
  return text
    .replace(/\s/g, " ")
    .replace(/ ?\p{Sc} ?/u, "")
    .replace("−", "-")
    .replace(/^\((.+)\)$|^([^-]+)-$/, "-$1$2");
}

/** The plain numeral, if the text is a number with that decimal mark. */
export function numeralIn(text: string, mark: DecimalMark): string | undefined {
  const [, sign, whole = "", fraction, exponent = ""] = SPELLINGS[mark].exec(bare(text)) ?? [];
  if (!whole && !fraction) return undefined;
  return `${sign}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}

/** The decimal mark, if only one makes the text a number. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (!/[.,]/.test(text)) return undefined;
  const [point, comma] = [numeralIn(text, "point"), numeralIn(text, "comma")];
  return point && comma ? undefined : point ? "point" : comma ? "comma" : undefined;
}

/** `likely` decides only where both marks would do, as in 1,234. */
export function readNumber(text: string, likely: DecimalMark | undefined): string | undefined {
  const [point, comma] = [numeralIn(text, "point"), numeralIn(text, "comma")];
  if (!point || !comma || point === comma) return point ?? comma;
  if (!likely) throw new Refusal("ambiguousNumber", excerpt(text));
  return likely === "point" ? point : comma;
}
