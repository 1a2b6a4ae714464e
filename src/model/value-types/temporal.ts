import { compareNatively, INVALID, isString, plainSamples, type ValueType } from "./value-type.js";

const DAY = 86_400_000;
const CLOCK = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Near and far, future and past: one of them suits most validators. */
const SAMPLE_DAYS = [30, 31, 32, 400, -30, -400, -11_000, 1, -1];

function isCalendarDay(text: string): boolean {
  if (!/^(?!0000)\d{4}-\d\d-\d\d$/.test(text)) return false;
  const date = new Date(text);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

/** `HH:mm:ss`, with milliseconds only if there are any. */
function parseClock(text: string): string | undefined {
  const [, hours, minutes, seconds = "00", fraction = ""] = CLOCK.exec(text) ?? [];
  if (!hours) return undefined;
  const milliseconds = fraction.padEnd(3, "0").slice(0, 3);
  return `${hours}:${minutes}:${seconds}${milliseconds === "000" ? "" : `.${milliseconds}`}`;
}

function withoutZeroSeconds(clock: string): string {
  return clock.replace(/^(\d\d:\d\d):00$/, "$1");
}

function checked(date: Date): Date | typeof INVALID {
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date : INVALID;
}

/** The day and clock time that the server's zone shows at an instant. */
function wallTime(date: Date): [day: string, clock: string] {
  const wall = new Date(0);
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  wall.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  const [day = "", clock = ""] = wall.toISOString().slice(0, -1).split("T");
  return [day, parseClock(clock) ?? clock];
}

function parseInstant(text: string, assume: "utc" | "server"): Date | typeof INVALID {
  const [, day = "", time, offset] = INSTANT.exec(text.trim()) ?? [];
  const clock = parseClock(time ?? "00:00");
  if (!isCalendarDay(day) || !clock) return INVALID;
  if (offset || assume === "utc") {
    const zone = offset?.replace(/^([+-]\d\d):?(\d\d)?$/, (_, h, m = "00") => `${h}:${m}`) ?? "Z";
    return checked(new Date(`${day}T${clock}${zone.toUpperCase()}`));
  }
  const date = new Date(`${day}T${clock}`);
  // A time skipped by the change to summer time does not exist.
  return !time || wallTime(date)[1] === clock ? checked(date) : INVALID;
}

/** SQLite's own functions write UTC with no zone, and some programs put a space before theirs. */
function storedInstant(stored: unknown): Date | typeof INVALID {
  if (!isString(stored)) return checked(new Date(Number(stored)));
  const date = new Date(stored);
  if (date.toJSON() === stored) return checked(date);
  return parseInstant(stored.replace(/ UTC$/, "").replace(/ (?=[+-])/, ""), "utc");
}

/** Noon UTC, that many days from today, so that the value holds still for the length of a test. */
export function daysFromNow(days: number): Date {
  return new Date((Math.floor(Date.now() / DAY) + days + 0.5) * DAY);
}

/** The `LocalDate` that many days from today, in UTC. A negative number is in the past. */
export function dayFromToday(days: number): string {
  return daysFromNow(days).toISOString().slice(0, 10);
}

function clockInputStep(texts: string[]): string | undefined {
  return texts.some((text) => /:\d\d:\d\d/.test(text)) ? "any" : undefined;
}

const temporal = {
  category: "temporal",
  component: "InputField",
  rowType: "string",
  sortable: true,
  size: null,
} satisfies Partial<ValueType>;

export const instant: ValueType<Date> = {
  ...temporal,
  spelling: "global",
  synonyms: ["datetime", "instant"],
  primitive: "object",
  column: "instant",
  input: "datetime-local",
  extremes: [new Date("0100-01-01"), new Date("9000-01-01")],
  parse(input) {
    if (input instanceof Date) return checked(input);
    return typeof input === "string" ? parseInstant(input, "utc") : INVALID;
  },
  fromText: (text) => parseInstant(text, "server"),
  toText(value) {
    const [day, clock] = wallTime(value);
    return `${day}T${withoutZeroSeconds(clock)}`;
  },
  display: (value, wording) => wording.instant(value),
  toJson: (value) => value.toISOString(),
  toStored: (value) => value,
  fromStored(stored) {
    const date = storedInstant(stored);
    return date === INVALID ? String(stored) : date;
  },
  isMisfit: isString,
  jsonSchema: () => ({ type: "string", format: "date-time" }),
  compare: (a, b) => a.getTime() - b.getTime(),
  step: (value, count) => new Date(value.getTime() + count * 60_000),
  inputStep: clockInputStep,
  samples: () =>
    SAMPLE_DAYS.map((days) => ({ value: daysFromNow(days), code: `daysFromNow(${days})` })),
};

const zoneless = {
  ...temporal,
  spelling: "imported",
  primitive: "string",
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: (stored) => String(stored),
  compare: compareNatively,
} satisfies Partial<ValueType<string>>;

export const localDate: ValueType<string> = {
  ...zoneless,
  column: "date",
  input: "date",
  extremes: ["0100-01-01", "9000-01-01"],
  parse: (input) => (typeof input === "string" && isCalendarDay(input) ? input : INVALID),
  toText: (value) => value,
  display: (value, wording) => wording.day(new Date(value)),
  fromStored(stored) {
    const [, day = ""] = /^(.{10})(?:$|[ T]\d)/.exec(String(stored)) ?? [];
    return isCalendarDay(day) ? day : String(stored);
  },
  isMisfit: (value) => isString(value) && !isCalendarDay(value),
  jsonSchema: () => ({ type: "string", format: "date" }),
  step: (value, count) => new Date(Date.parse(value) + count * DAY).toISOString().slice(0, 10),
  samples: () =>
    SAMPLE_DAYS.map((days) => ({ value: dayFromToday(days), code: `dayFromToday(${days})` })),
};

export const localTime: ValueType<string> = {
  ...zoneless,
  synonyms: ["time"],
  column: "time",
  input: "time",
  extremes: null,
  parse: (input) => (typeof input === "string" && parseClock(input)) || INVALID,
  fromStored: (stored) => parseClock(String(stored)) ?? String(stored),
  isMisfit: (value) => isString(value) && !CLOCK.test(value),
  toText: withoutZeroSeconds,
  display: withoutZeroSeconds,
  jsonSchema: () => ({ type: "string", pattern: "^\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?$" }),
  step: (value, count) =>
    new Date(Date.parse(`2000-01-01T${value}Z`) + count * 60_000).toISOString().slice(11, 19),
  inputStep: clockInputStep,
  samples: () => plainSamples("09:30:00", "10:30:00", "14:00:00", "22:00:00", "03:00:00"),
};
