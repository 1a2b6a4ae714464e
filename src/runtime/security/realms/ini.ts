import { timingSafeEqual } from "node:crypto";
import { posix } from "node:path";
import { log } from "../../support/log.js";
import { digest } from "../../support/tokens.js";
import { parseList } from "../lists.js";
import { verifyPassword, type LegacyHash } from "../passwords.js";
import type { Realm } from "../types.js";
import { parseIni, readIni, refuseLine, type Sections } from "./ini-file.js";
import { fitsMatcher, matcherIn, type Matcher } from "./ini-matcher.js";

const READ_WHOLE = ["users", "roles", "urls"];

function checkedMatcher(sections: Sections): Matcher {
  const matcher = matcherIn(sections.get("main") ?? new Map());
  for (const [name, line] of sections.get("users") ?? [])
    if (!fitsMatcher(parseList(line.value)[0] ?? "", matcher))
      refuseLine(line, `the password of ${name} is not a hash of the kind that [main] sets up`);
  return matcher;
}

/**
 * A realm of the `[users]`, `[roles]` and `[urls]` in a `shiro.ini`. A password is a hash if it
 * starts with `$`, or if `legacy` or a `credentialsMatcher` in `[main]` says how it was made;
 * otherwise it is plain text.
 */
export function iniRealm(file: string, legacy?: LegacyHash): Realm {
  let sections: Sections = new Map();
  let matcher: Matcher = "plain";
  const listAt = (section: string, key: string): string[] =>
    parseList(sections.get(section)?.get(key)?.value ?? "");
  return {
    name: file,

    start(files, root) {
      sections = parseIni(files[posix.normalize(file)] ?? readIni(root, file), file);
      matcher = legacy ?? checkedMatcher(sections);
      for (const name of sections.keys()) {
        const exception = name === "main" && !legacy ? ", except for a credentialsMatcher" : "";
        if (!READ_WHOLE.includes(name)) log.warn(`${file}: [${name}] is ignored${exception}`);
      }
      const urls = [...(sections.get("urls") ?? [])];
      return urls.map(([pattern, { value, location }]) => [pattern, value, location]);
    },

    async authenticate(username, password) {
      const [stored] = listAt("users", username);
      const isPlain = stored !== undefined && matcher === "plain" && !stored.startsWith("$");
      const method = typeof matcher === "object" ? matcher : undefined;
      const isHashRight = await verifyPassword(password, isPlain ? undefined : stored, method);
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
