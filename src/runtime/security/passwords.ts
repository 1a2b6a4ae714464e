import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { setImmediate as pause } from "node:timers/promises";

/** How a bare digest from a Shiro application was made. */
export interface LegacyHash {
  /** Such as `SHA-256`. By default it is told from the digest's length. */
  algorithm?: string;
  iterations?: number;
  /** Text is taken as UTF-8, unless `saltEncoding` says otherwise. */
  salt?: string | Uint8Array;
  saltEncoding?: "utf8" | "base64" | "hex";
  encoding?: "hex" | "base64";
}

/** OWASP's recommendation for Argon2id: 19 MiB, two passes, one lane. */
const COST = { memorySize: 19_456, iterations: 2, parallelism: 1 };
const CURRENT = `$argon2id$v=19$m=${COST.memorySize},t=${COST.iterations},p=${COST.parallelism}$`;

/** A stored hash that asks for more than this is refused, rather than left to stall the server. */
const LIMITS = { rounds: 10_000_000, memorySize: 1_048_576, passes: 64, lanes: 64, bcryptCost: 16 };
const ROUNDS_AT_ONCE = 5000;
const BY_LENGTH: Partial<Record<number, string>> = {
  16: "md5",
  20: "sha1",
  32: "sha256",
  48: "sha384",
  64: "sha512",
};

const library = (): Promise<typeof import("./hashes.js")> => import("./hashes.js");

/** An Argon2id hash with a new salt, as text to store. `verifyPassword` checks against it. */
export async function hashPassword(password: string): Promise<string> {
  return (await library()).argon2id({
    ...COST,
    password,
    salt: randomBytes(16),
    hashLength: 32,
    outputType: "encoded",
  });
}

/** Whether a hash is of an older kind, to be replaced while the password is at hand. */
export function needsRehash(stored: string): boolean {
  return !stored.startsWith(CURRENT);
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

async function matchesDigest(
  password: string,
  expected: Buffer,
  algorithm: string | undefined,
  rounds: number,
  salt: Uint8Array,
): Promise<boolean> {
  const name = algorithm?.toLowerCase().replace(/^sha-/, "sha") ?? BY_LENGTH[expected.length];
  if (!name || !(rounds >= 1 && rounds <= LIMITS.rounds)) return false;
  let digest = createHash(name).update(salt).update(password).digest();
  for (let round = 1; round < rounds; round += 1) {
    digest = createHash(name).update(digest).digest();
    if (round % ROUNDS_AT_ONCE === 0) await pause();
  }
  return areEqual(digest, expected);
}

/** Shiro writes `t` before `m`, and the standard `m` before `t`. */
async function matchesArgon2(
  password: string,
  [kind, version, costs, salt = "", hash = ""]: string[],
): Promise<boolean> {
  const [memorySize, iterations, parallelism] = ["m", "t", "p"].map((name) =>
    Number(new RegExp(`\\b${name}=(\\d+)`).exec(costs ?? "")?.[1]),
  ) as [number, number, number];
  if (
    version !== "v=19" ||
    !(memorySize <= LIMITS.memorySize && iterations <= LIMITS.passes && parallelism <= LIMITS.lanes)
  )
    return false;
  const expected = Buffer.from(hash, "base64");
  const options = {
    password,
    salt: Buffer.from(salt, "base64"),
    memorySize,
    iterations,
    parallelism,
    hashLength: expected.length,
  };
  return areEqual(
    await (await library())[kind as "argon2id"]({ ...options, outputType: "binary" }),
    expected,
  );
}

async function matches(password: string, stored: string, legacy: LegacyHash): Promise<boolean> {
  const standard = stored.replace(/^\$shiro2/, "");
  const [, kind = "", ...fields] = standard.split("$");
  if (/^argon2(id|i|d)$/.test(kind)) return matchesArgon2(password, [kind, ...fields]);
  if (/^2[aby]$/.test(kind)) {
    // bcrypt reads no more than 72 bytes.
    return (
      Number(fields[0]) <= LIMITS.bcryptCost &&
      (await library()).bcryptVerify({
        password: Buffer.from(password).subarray(0, 72),
        hash: standard,
      })
    );
  }
  const {
    algorithm,
    iterations = 1,
    salt = "",
    saltEncoding,
    encoding = /^([\da-f]{2})+$/i.test(stored) ? "hex" : "base64",
  } = legacy;
  const ownSalt = typeof salt === "string" ? Buffer.from(salt, saltEncoding) : salt;
  if (kind !== "shiro1")
    return (
      !kind &&
      matchesDigest(password, Buffer.from(stored, encoding), algorithm, iterations, ownSalt)
    );
  const [named, rounds, publicSalt = "", digest = ""] = fields;
  return matchesDigest(
    password,
    Buffer.from(digest, "base64"),
    named,
    Number(rounds),
    Buffer.from(publicSalt, "base64"),
  );
}

/**
 * Checks a password against an Argon2 or bcrypt hash, a `$shiro1$` or `$shiro2$` one, or a bare digest.
 * A refusal always costs at least one Argon2 hash, so that its speed does not tell whether an account exists.
 */
export async function verifyPassword(
  password: string,
  stored: string | null | undefined,
  legacy: LegacyHash = {},
): Promise<boolean> {
  if (!password) return false;
  const isRight = stored ? await matches(password, stored, legacy).catch(() => false) : false;
  if (!isRight && needsRehash(stored ?? "")) await hashPassword(password);
  return isRight;
}
