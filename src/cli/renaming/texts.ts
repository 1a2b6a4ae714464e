import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { listFiles } from "../../readers/files.js";
import { decodeText } from "../../readers/text.js";
import { isScript } from "../../render/imports.js";

/** The text of an app's files, by path. */
export type Texts = Map<string, string>;

/** Replaces what lies between two offsets. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Data, packages and output are not source, and migrations are history. */
const SKIPPED =
  /^(\..*|node_modules|vendor|data|dist|build|coverage|migrations|package-lock\.json)$/;
const TEXT = /\.(properties|hbs|ini|json|md|sql|css|html|ya?ml)$/;
const MAX_SCANNED_SIZE = 1_000_000;

/** Every file in which a name may be written. */
export function readTexts(root: string): Texts {
  const paths = readdirSync(root, { withFileTypes: true })
    .filter(({ name }) => !SKIPPED.test(name))
    .flatMap((entry) => {
      if (entry.isFile()) return entry.name;
      if (!entry.isDirectory()) return [];
      return listFiles(join(root, entry.name)).map((inner) => `${entry.name}/${inner}`);
    });
  const isSource = (path: string): boolean =>
    isScript(path) || (TEXT.test(path) && statSync(join(root, path)).size <= MAX_SCANNED_SIZE);
  return new Map(
    paths
      .filter(isSource)
      .map((path) => [path, decodeText(readFileSync(join(root, path)), path).text]),
  );
}

/** Of two edits that start in one place, the later in the list is made. */
export function applyEdits(text: string, edits: Edit[]): string {
  return [...new Map(edits.map((edit) => [edit.start, edit])).values()]
    .sort((a, b) => b.start - a.start)
    .reduce(
      (result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end),
      text,
    );
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** A pattern for any of these names. Of the characters that patterns treat specially, a name can hold only `$`. */
export function anyOf(names: Iterable<string>): string {
  return `(?:${[...names].join("|").replaceAll("$", "\\$&")})`;
}

/** Finds any of these names as a whole word. */
export function wordPattern(names: Iterable<string>): RegExp {
  return new RegExp(`(?<![\\p{L}\\p{N}_])${anyOf(names)}(?![\\p{L}\\p{N}_])`, "u");
}
