import picocolors from "picocolors";
import { formatDiagnostic, type UserError } from "../model/diagnostics.js";
import type { Change, Verb } from "../workspace/changes.js";

// picocolors would also colour piped output wherever CI is set.
function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isForced = Boolean(FORCE_COLOR) && FORCE_COLOR !== "0";
  return picocolors.createColors(
    !NO_COLOR && (isForced || (stream.isTTY === true && TERM !== "dumb")),
  );
}

export const colors = colorsFor(process.stdout);
const errorColors = colorsFor(process.stderr);

const VERB_COLORS = {
  create: colors.green,
  update: colors.cyan,
  merge: colors.magenta,
  identical: colors.dim,
  skip: colors.yellow,
  conflict: colors.red,
  remove: colors.red,
} satisfies Record<Verb, unknown>;

export function reportChanges(changes: Change[]): void {
  const lines = changes.map(({ verb, path, note }) => {
    const aside = note ? colors.dim(`  (${note})`) : "";
    return `${VERB_COLORS[verb](verb.padStart(10))}  ${path}${aside}`;
  });
  if (lines.length > 0) console.log(lines.join("\n"));
}

export function reportError({ diagnostics }: UserError): void {
  for (const diagnostic of diagnostics)
    console.error(`${errorColors.red("error:")} ${formatDiagnostic(diagnostic)}`);
}

export function warn(message: string): void {
  console.error(`${errorColors.yellow("warning:")} ${message}`);
}

export function reportNext(...commands: string[]): void {
  console.log(`\nNext:\n${commands.map((command) => `  ${colors.bold(command)}`).join("\n")}`);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A word as a shell would need it typed. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_./:=@-]+$/u.test(word) ? word : `"${word.replace(/["$`\\]/g, "\\$&")}"`;
}

export function reportTable(rows: string[][], indent = ""): void {
  const widths = (rows[0] ?? []).map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  for (const row of rows) {
    console.log(
      (indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ")).trimEnd(),
    );
  }
}

const MIN_PROGRESS_MS = 1000;

/** For work that turns out to be long: one line that updates on a terminal, or else one each few seconds. */
export function progress(what: string): (done: number, total: number) => void {
  const { stderr } = process;
  let next = Date.now() + MIN_PROGRESS_MS;
  let isShown = false;
  return (done, total) => {
    if (done === total && isShown && stderr.isTTY) stderr.write("\r\x1b[K");
    if (done === total || Date.now() < next) return;
    next = Date.now() + (stderr.isTTY ? 100 : 3000);
    isShown = true;
    stderr.write(stderr.isTTY ? `\r${what} ${done} of ${total}` : `${what} ${done} of ${total}\n`);
  };
}
