// Java's date and time styles and SimpleDateFormat patterns, in the server's time zone.

const STYLES = ["short", "medium", "long", "full"] as const;
const DAY_MS = 86_400_000;

export function formatDate(date: Date, type: string, style: string, locale: string): string {
  const named = STYLES.find((each) => each === (style.trim().toLowerCase() || "medium"));
  if (named) return date.toLocaleString(locale, { [`${type}Style`]: named });
  return style.replace(/''|'((?:[^']|'')*)'|([a-z])\2*/gi, (written, quoted?: string) => {
    if (written === "''") return "'";
    return quoted?.replaceAll("''", "'") ?? field(date, written, locale);
  });
}

const dayNumber = (date: Date): number =>
  Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / DAY_MS;
const dayOfYear = (date: Date): number =>
  dayNumber(date) - Date.UTC(date.getFullYear(), 0, 0) / DAY_MS;
const weekday = (date: Date): number => date.getDay() || 7;
/** A week belongs to the year of its Thursday, as in ISO 8601. */
const thursday = (date: Date): Date =>
  new Date(date.getFullYear(), date.getMonth(), date.getDate() + 4 - weekday(date));

const NUMBERS: Record<string, (date: Date) => number> = {
  y: (date) => date.getFullYear(),
  Y: (date) => thursday(date).getFullYear(),
  M: (date) => date.getMonth() + 1,
  L: (date) => date.getMonth() + 1,
  w: (date) => Math.ceil(dayOfYear(thursday(date)) / 7),
  D: dayOfYear,
  d: (date) => date.getDate(),
  F: (date) => Math.ceil(date.getDate() / 7),
  u: weekday,
  H: (date) => date.getHours(),
  k: (date) => date.getHours() || 24,
  K: (date) => date.getHours() % 12,
  h: (date) => date.getHours() % 12 || 12,
  m: (date) => date.getMinutes(),
  s: (date) => date.getSeconds(),
  S: (date) => date.getMilliseconds(),
};

/** `written` is a run of one letter, such as `MMM`. */
function field(date: Date, written: string, locale: string): string {
  const [letter = "", width] = [written[0], written.length];
  const length = width > 3 ? "long" : "short";
  const word = (part: string, options: Intl.DateTimeFormatOptions): string =>
    new Intl.DateTimeFormat(locale, options).formatToParts(date).find(({ type }) => type === part)
      ?.value ?? written;
  // Some languages inflect a month that stands beside its day.
  if (letter === "M" && width > 2) return word("month", { month: length, day: "numeric" });
  if (letter === "L" && width > 2) return word("month", { month: length });
  if (letter === "E") return word("weekday", { weekday: length, day: "numeric" });
  if (letter === "G") return word("era", { era: length, year: "numeric" });
  if (letter === "a") return word("dayPeriod", { hour: "numeric", hour12: true });
  if (letter === "z") return word("timeZoneName", { timeZoneName: length });
  if (letter === "Z" || letter === "X") return offset(-date.getTimezoneOffset(), written);
  const number = NUMBERS[letter]?.(date);
  if (number === undefined) return written;
  return String(/^yy$/i.test(written) ? number % 100 : number).padStart(width, "0");
}

function offset(minutes: number, written: string): string {
  if (minutes === 0 && written.startsWith("X")) return "Z";
  const padded = (number: number): string => String(Math.trunc(Math.abs(number))).padStart(2, "0");
  const hours = (minutes < 0 ? "-" : "+") + padded(minutes / 60);
  return written === "X" ? hours : hours + (written === "XXX" ? ":" : "") + padded(minutes % 60);
}
