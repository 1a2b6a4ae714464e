/**
 * A parameter for an instant that a `Date` would not find again: one with microseconds, or in
 * SQLite one in another spelling. Each driver asks for it by a method of its own.
 */
export class ExactInstant {
  constructor(private readonly text: string) {}

  toString(): string {
    return this.text;
  }

  toPostgres(): string {
    return this.text;
  }

  /** MySQL takes no zone, and its connections are in UTC. */
  toSqlString(): string {
    return `'${this.text.replace("T", " ").replace(/[^\d :.+-]/g, "")}'`;
  }
}

/** ISO 8601 in UTC, with microseconds only where there are any. Undefined if there is no such time. */
export function isoInstant(day: string, clock: string, secondsEast = 0): string | undefined {
  const [whole, fraction = ""] = clock.split(".");
  const wall = new Date(`${day}T${whole}Z`);
  if (!wall.toJSON()?.startsWith(day)) return undefined;
  const digits = fraction.padEnd(6, "0").replace(/000$/, "");
  return new Date(wall.getTime() - secondsEast * 1000).toJSON().replace(/000Z$/, `${digits}Z`);
}
