// SQLite has no type for instants, so each program writes them as text in a way of its own. Text
// only sorts and compares as time does while the whole column is written in one way.

const FORMAT = /^yyyy-MM-dd( |'T')HH:mm:ss(?:\.(S{1,9})|\[\.(S{1,9})\])?('Z'| ?\+00:00)?$/;
const WRITTEN = /^\d{4}-\d\d-\d\d([ T])\d\d:\d\d:\d\d(?:\.(\d{1,9}))?(Z| ?\+00:00)?$/;

/** As SQLite's own functions write. */
export const SQL_FORMAT = "yyyy-MM-dd HH:mm:ss";
export const OUR_FORMAT = "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'";

/** The format in an `sqlType` such as `text(yyyy-MM-dd HH:mm:ss)`. */
export function formatIn(sqlType = ""): string | undefined {
  const [, format = ""] = /^text\((.*)\)$/.exec(sqlType) ?? [];
  return FORMAT.test(format) ? format : undefined;
}

export function formatInstant(date: Date, format: string): string {
  const [, separator, always, optional, zone = ""] = FORMAT.exec(format) ?? [];
  const [day, clock, milliseconds = ""] = date.toISOString().split(/[T.Z]/);
  const places = (always ?? (milliseconds === "000" ? undefined : optional))?.length;
  const fraction = places ? `.${milliseconds.padEnd(places, "0").slice(0, places)}` : "";
  return `${day}${separator}${clock}${fraction}${zone}`.replaceAll("'", "");
}

/** The format that most of the texts are in, if any is in one. */
export function commonFormat(texts: string[]): string | undefined {
  const groups = new Map<string, number[]>();
  for (const text of texts) {
    const [, separator, fraction = "", zone = ""] = WRITTEN.exec(text) ?? [];
    if (!separator) continue;
    const frame = `yyyy-MM-dd${separator}HH:mm:ss#${zone}`.replace(/[TZ]/g, "'$&'");
    groups.set(frame, [...(groups.get(frame) ?? []), fraction.length]);
  }
  const [commonest] = [...groups].sort(([, a], [, b]) => b.length - a.length);
  if (!commonest) return undefined;
  const [frame, places] = commonest;
  const fraction = `.${"S".repeat(Math.max(...places))}`;
  if (fraction === ".") return frame.replace("#", "");
  return frame.replace("#", places.includes(0) ? `[${fraction}]` : fraction);
}
