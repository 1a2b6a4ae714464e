// A diff takes any `});` for any other, and so lets an edit slide into the next block. Here a line
// that occurs more than once carries the line that opens its block, after a line feed.

const CLOSES = /^\s*([})\]]|<\/|\/?>)/;

export const textOfLine = (line: string): string => line.replace(/\n.*/s, "");

export function countLines(lines: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of lines) counts.set(line, (counts.get(line) ?? 0) + 1);
  return counts;
}

export function withIdentities(versions: string[][]): string[][] {
  const repeated = new Set(
    versions.flatMap((lines) =>
      [...countLines(lines)].flatMap(([line, count]) => (count > 1 ? line : [])),
    ),
  );
  return versions.map((lines) => {
    const open: { indent: number; line: string }[] = [];
    return lines.map((line) => {
      const indent = line.search(/\S/);
      if (indent < 0) return line;
      const deepest = CLOSES.test(line) ? indent : indent - 1;
      while ((open.at(-1)?.indent ?? -1) > deepest) open.pop();
      const identity = repeated.has(line) ? `${line}\n${open.at(-1)?.line ?? ""}` : line;
      open.push({ indent, line });
      return identity;
    });
  });
}

/** What some lines are about: the first quoted text, or the key or name that is declared. */
export function subjectOf(lines: string[]): string | undefined {
  const first = lines.map(textOfLine).find((line) => /\w/.test(line)) ?? "";
  return (/^\s*(?:async )?([\w.$-]+)\s*(?::|=|\(\w*\).*\{$)/.exec(first) ??
    /["'](.*?)["']/.exec(first))?.[1];
}
