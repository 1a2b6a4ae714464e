import type { LegacyHash } from "../passwords.js";
import { refuseLine, type Line, type Section } from "./ini-file.js";

/** How `[users]` holds passwords: as they are, as hashes that name their own method, or as bare digests. */
export type Matcher = "plain" | "crypt" | LegacyHash;

const DIGEST_BYTES: Partial<Record<string, number>> = {
  md5: 16,
  sha1: 20,
  sha256: 32,
  sha384: 48,
  sha512: 64,
};
const DIGEST_PROPERTIES = [
  "hashAlgorithmName",
  "hashIterations",
  "storedCredentialsHexEncoded",
  "hashSalted",
];
const HINT =
  'Say how the hashes were made, as in: iniRealm(file, { algorithm: "SHA-256", iterations: 1024 })';

const classOf = (line?: Line): string =>
  line?.value.replace(/^org\.apache\.shiro\.(\w+\.)*/, "") ?? "";

/** The line that gives a matcher to the realm of `[users]`, and not to one that reads a database, say. */
function assignmentIn(main: Section): [string, Line] | undefined {
  return [...main].findLast(([key]) => {
    const owner = /^(.+)\.credentialsMatcher$/.exec(key)?.[1];
    if (!owner) return false;
    return (
      owner === "iniRealm" ||
      !main.has(owner) ||
      /(Ini|TextConfiguration)Realm$/.test(classOf(main.get(owner)))
    );
  });
}

function digestMatcher(declared: Line, properties: Section, fixedAlgorithm?: string): LegacyHash {
  for (const [name, line] of properties)
    if (!DIGEST_PROPERTIES.includes(name))
      refuseLine(line, `the matcher's ${name} is not supported`, HINT);
  const flag = (name: string): boolean | undefined => {
    const line = properties.get(name);
    if (line && !/^(true|false)$/i.test(line.value)) refuseLine(line, `${name} is true or false`);
    return line && line.value.toLowerCase() === "true";
  };
  if (flag("hashSalted"))
    refuseLine(properties.get("hashSalted") ?? declared, "hashSalted is not supported", HINT);
  const named = properties.get("hashAlgorithmName");
  const algorithm = (named?.value ?? fixedAlgorithm ?? "").toLowerCase().replace("-", "");
  if (!Object.hasOwn(DIGEST_BYTES, algorithm))
    refuseLine(
      named ?? declared,
      "hashAlgorithmName must be MD5, SHA-1, SHA-256, SHA-384 or SHA-512",
    );
  const rounds = properties.get("hashIterations");
  if (rounds && !/^[1-9]\d{0,6}$/.test(rounds.value))
    refuseLine(rounds, "hashIterations must be a whole number from 1 to 9999999");
  const encoding = flag("storedCredentialsHexEncoded") === false ? "base64" : "hex";
  return { algorithm, iterations: Number(rounds?.value ?? 1), encoding };
}

/** The matcher that `[main]` sets up. One that we cannot follow is refused, or its digests would pass for passwords. */
export function matcherIn(main: Section): Matcher {
  const [path, assigned] = assignmentIn(main) ?? [];
  if (!assigned) return "plain";
  const name = assigned.value.replace(/^\$/, "");
  const declared = main.get(name) ?? refuseLine(assigned, `[main] does not define ${name}`, HINT);
  const properties: Section = new Map();
  for (const [key, line] of main) {
    const prefix = [`${name}.`, `${path}.`].find((each) => key.startsWith(each));
    if (prefix) properties.set(key.slice(prefix.length), line);
  }
  const type = classOf(declared);
  if (type === "SimpleCredentialsMatcher") return "plain";
  if (type === "PasswordMatcher") {
    const secret = [...main].find(([key]) => /\.(private|secret)Salt$/.test(key));
    return secret ? refuseLine(secret[1], "a private salt is not supported") : "crypt";
  }
  const [isDigest, algorithm] = /^(?:Hashed|(Md5|Sha\d+))CredentialsMatcher$/.exec(type) ?? [];
  return isDigest
    ? digestMatcher(declared, properties, algorithm)
    : refuseLine(declared, `the matcher ${declared.value} is not supported`, HINT);
}

/** Whether any password could match what is stored. */
export function fitsMatcher(stored: string, matcher: Matcher): boolean {
  if (matcher === "plain" || stored.startsWith("$")) return true;
  if (matcher === "crypt") return false;
  return Buffer.from(stored, matcher.encoding).length === DIGEST_BYTES[matcher.algorithm ?? ""];
}
