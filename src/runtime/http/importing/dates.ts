import { currentLocale } from "../../i18n/messages.js";
import { folded, inEachLanguage } from "./languages.js";
import { excerpt, Refusal, type ImportOptions } from "./report.js";

export type DateOrder = NonNullable<ImportOptions["dateOrder"]>;

const MAX_DATE_LENGTH = 80;
const CLOCK =
  /(?:^|[T\s,]+)(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;

const padded = (digits: string | number): string => String(digits).padStart(2, "0");

/** The text before a time of day, that time as `HH:mm:ss`, and its zone. */
export function splitClock(text: string): { day: string; clock?: string; zone: string } {
  const found = text.length > MAX_DATE_LENGTH ? null : CLOCK.exec(text);
  if (!found) return { day: text, zone: "" };
  const [, hours, minutes, seconds = ":00", half, zone = ""] = found;
  const isHalfDay = half && Number(hours) <= 12;
  const hour = isHalfDay ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return {
    day: text.slice(0, found.index),
    clock: `${padded(hour)}:${minutes}${seconds.replace(",", ".")}`,
    zone: zone.replace(/UTC|GMT/i, "Z"),
  };
}

/** The order of day and month, if the text can have only one. */
export function orderShownBy(text: string): DateOrder | undefined {
  const [, first, , second] = YEAR_LAST.exec(splitClock(text).day) ?? [];
  if (Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? "dmy" : "mdy";
}

function monthNames(): [string, number][] {
  return (["long", "short"] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(currentLocale(), { month, timeZone: "UTC" });
    return Array.from({ length: 12 }, (_, index) => folded(format.format(Date.UTC(2000, index))))
      .map((name, index): [string, number][] => [
        [name, index + 1],
        [name.slice(0, 3), index + 1],
      ])
      .flat();
  });
}

/** Reads the days of one file. */
export class Calendar {
  private months?: Map<string, number | undefined>;

  constructor(private readonly options: ImportOptions) {}

  /** As `yyyy-MM-dd`, which may not exist. `likely` is the order that other cells show. */
  read(text: string, likely: DateOrder | undefined): string | undefined {
    if (text.length > MAX_DATE_LENGTH) return undefined;
    const [year, month, day] = this.partsOf(text, likely) ?? [];
    if (!year || !month || !day) return undefined;
    const { century } = this.options;
    if (year.length === 2 && !century) throw new Refusal("ambiguousYear", excerpt(text));
    const whole = year.length === 2 ? Number(century) + Number(year) : year;
    return `${whole}-${padded(month)}-${padded(day)}`;
  }

  private partsOf(text: string, likely: DateOrder | undefined): (string | undefined)[] | undefined {
    const iso = YEAR_FIRST.exec(text);
    if (iso) return iso.slice(1).filter(Boolean);
    const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? [];
    if (!year) return this.partsAroundName(text);
    // No country that writes dots puts the month first.
    const usual = mark === "." || Number(first) === Number(second) ? "dmy" : undefined;
    const order = this.options.dateOrder ?? orderShownBy(text) ?? likely ?? usual;
    if (!order) throw new Refusal("ambiguousDate", excerpt(text));
    return order === "dmy" ? [year, second, first] : [year, first, second];
  }

  /** Such as `4 March 2030`, `Mar 4th, 2030` or `4 de marzo de 2030`. */
  private partsAroundName(text: string): (string | undefined)[] | undefined {
    const months = (this.months ??= this.readMonths());
    // The last, since a weekday before it may look like a month: "mar" is Tuesday in Spanish.
    const month = (text.match(/\p{L}+/gu) ?? [])
      .map((word) => months.get(folded(word)))
      .findLast(Boolean);
    const [first = "", second = "", extra] = text.match(/\d+/g) ?? [];
    if (!month || extra) return undefined;
    const [year, day] = first.length === 4 ? [first, second] : [second, first];
    return [year, String(month), day];
  }

  /** An abbreviation that two months share names neither. */
  private readMonths(): Map<string, number | undefined> {
    const months = new Map<string, number | undefined>();
    for (const [name, month] of inEachLanguage(monthNames).flat())
      months.set(name, months.has(name) && months.get(name) !== month ? undefined : month);
    return months;
  }
}
