import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import { unicodeEncodingOf } from "../../../model/encoding.js";
import { parseChain, parseList } from "../lists.js";
import { parsePermission } from "../permissions.js";

export interface Line {
  value: string;
  location: { file: string; line: number; column: number };
}

export type Section = Map<string, Line>;
export type Sections = Map<string, Section>;

export function refuseLine(
  { location }: Pick<Line, "location">,
  message: string,
  hint?: string,
): never {
  throw new UserError([{ location, message, hint }]);
}

/** For a file outside `config/`, whose text the app does not carry. */
export function readIni(root: string, file: string): string {
  try {
    const bytes = readFileSync(resolve(root, file));
    return new TextDecoder(unicodeEncodingOf(bytes) ?? "cp1252").decode(bytes);
  } catch (error) {
    throw new UserError([{ location: { file }, message: `cannot be read: ${messageOf(error)}` }]);
  }
}

const CHECKS: Partial<Record<string, (value: string) => unknown>> = {
  users: parseList,
  roles: (value) => parseList(value).map(parsePermission),
  urls: parseChain,
};

/** An odd number of backslashes at the end of a line joins it to the next. */
function logicalLines(text: string): { line: number; text: string }[] {
  const lines: { line: number; text: string }[] = [];
  let continues = false;
  for (const [index, raw] of text
    .replace(/^\uFEFF/, "")
    .split(/\r\n?|\n/)
    .entries()) {
    const part = raw.trim();
    if (!continues && /^([#;]|$)/.test(part)) continue;
    if (!continues) lines.push({ line: index + 1, text: "" });
    continues = (part.length - part.replace(/\\+$/, "").length) % 2 === 1;
    (lines.at(-1) as { text: string }).text += continues ? part.slice(0, -1) : part;
  }
  return lines;
}

export function parseIni(source: string, file: string): Sections {
  const sections: Sections = new Map();
  let current = "";
  for (const { line, text } of logicalLines(source)) {
    const location = { file, line, column: 1 };
    try {
      const heading = /^\[(.*)\]$/.exec(text)?.[1]?.trim();
      if (heading !== undefined && sections.has(heading))
        throw new Error(`[${heading}] is there twice`);
      if (!sections.has((current = heading ?? current))) sections.set(current, new Map());
      if (heading !== undefined) continue;
      const [, written = "", value = ""] = /^((?:\\.|[^\s:=\\])*)[\s:=]*(.*)$/.exec(text) ?? [];
      const key = written.replace(/\\(.)/g, "$1");
      if (!key || !value) throw new Error("a line needs a key and a value, as in: name = value");
      if (sections.get(current)?.has(key)) throw new Error(`${key} is there twice`);
      CHECKS[current]?.(value);
      sections.get(current)?.set(key, { value, location });
    } catch (error) {
      refuseLine({ location }, messageOf(error));
    }
  }
  return sections;
}
