import { Diagnostics, type Location } from "../../model/diagnostics.js";

export interface Variable {
  value: string;
  location: Location;
  /** Whether the value depends on a code page that had to be guessed. */
  isGuessed?: boolean;
}

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "\\": "\\" };
const QUOTED: Record<string, RegExp> = {
  '"': /^"((?:[^"\\]|\\.)*)"([^\n]*)/s,
  "'": /^'([^']*)'([^\n]*)/,
};

const isBlank = (text: string): boolean => /^\s*(#|$)/.test(text);
const unescaped = (text: string): string =>
  text.replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);

/**
 * Node's own parser passes over a line that it cannot read, so a mistyped setting would go unnoticed.
 * No error shows a value, which may be secret.
 */
export function parseEnvFile(text: string, file: string): Map<string, Variable> {
  const variables = new Map<string, Variable>();
  const faults = new Diagnostics();
  const lines = text.split("\n");
  let next = 0;
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    const end = offset + line.length;
    offset = end + 1;
    if (index < next || isBlank(line)) continue;
    const location = { file, line: index + 1 };
    const [, name, written = ""] = ASSIGNMENT.exec(line.trimStart()) ?? [];
    if (name === undefined || line.includes("\0")) {
      faults.add(location, "expected NAME=value", "Start a comment with #.");
      continue;
    }
    const start = written.trimStart();
    const quote = start.charAt(0);
    if (!Object.hasOwn(QUOTED, quote)) {
      variables.set(name, { value: written.replace(/\s#.*/s, "").trim(), location });
      continue;
    }
    const [, inner, after = ""] = QUOTED[quote]?.exec(text.slice(end - start.length)) ?? [];
    if (inner === undefined || !isBlank(after)) {
      const hint = `Write ${name}=${quote}…${quote}, with nothing after it but a comment.`;
      faults.add(location, `the value of ${name} does not end with its quote`, hint);
      // The lines that follow may be part of this value.
      break;
    }
    variables.set(name, { value: quote === '"' ? unescaped(inner) : inner, location });
    next = index + inner.split("\n").length;
  }
  faults.throwIfAny();
  return variables;
}
