import { timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import { log } from "../../support/log.js";
import { digest } from "../../support/tokens.js";
import { parseChain, parseList } from "../lists.js";
import { verifyPassword, type LegacyHash } from "../passwords.js";
import { parsePermission } from "../permissions.js";
import type { Realm } from "../types.js";

type Sections = Map<string, Map<string, string>>;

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

function parseIni(source: string, file: string): Sections {
  const sections: Sections = new Map();
  let current = "";
  for (const { line, text } of logicalLines(source)) {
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
      sections.get(current)?.set(key, value);
    } catch (error) {
      throw new UserError([{ location: { file, line, column: 1 }, message: messageOf(error) }]);
    }
  }
  return sections;
}

/**
 * A realm of the `[users]`, `[roles]` and `[urls]` in a `shiro.ini`. A password is a hash if it
 * starts with `$`, or if `legacy` says how it was made; otherwise it is plain text.
 */
export function iniRealm(file: string, legacy?: LegacyHash): Realm {
  let sections: Sections = new Map();
  const listAt = (section: string, key: string): string[] =>
    parseList(sections.get(section)?.get(key) ?? "");
  return {
    name: file,

    start(files, root) {
      let text = files[file];
      try {
        text ??= readFileSync(resolve(root, file), "utf8");
      } catch (error) {
        throw new UserError([
          { location: { file }, message: `cannot be read: ${messageOf(error)}` },
        ]);
      }
      sections = parseIni(text, file);
      for (const name of sections.keys())
        if (!Object.hasOwn(CHECKS, name)) log.warn(`${file}: [${name}] is ignored`);
      return [...(sections.get("urls") ?? [])];
    },

    async authenticate(username, password) {
      const [stored] = listAt("users", username);
      const isPlain = stored !== undefined && !legacy && !stored.startsWith("$");
      const isHashRight = await verifyPassword(password, isPlain ? undefined : stored, legacy);
      const isRight = isPlain
        ? timingSafeEqual(Buffer.from(digest(password)), Buffer.from(digest(stored)))
        : isHashRight;
      return isRight ? username : undefined;
    },

    async accountOf(principal) {
      const [credentials, ...roles] = listAt("users", principal);
      return credentials
        ? { credentials, roles, permissions: roles.flatMap((role) => listAt("roles", role)) }
        : undefined;
    },
  };
}
