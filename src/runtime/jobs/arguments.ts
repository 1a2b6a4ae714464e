import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { currentSite } from "../http/site.js";

const MAX_BYTES = 8 * 1024 * 1024;
const MAX_DEPTH = 64;
/** No JSON text starts like this. */
const SEALED = "sealed:";
const CIPHER = "aes-256-gcm";
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** JSON would turn a date into text and a record into a copy, which the job's types would belie. */
function faultIn(value: unknown, path: string, depth: number): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (typeof value !== "object") return `${path} is of type ${typeof value}`;
  if (depth > MAX_DEPTH) return `they contain themselves, or are over ${MAX_DEPTH} levels deep`;
  const isList = Array.isArray(value);
  if (!isList && ![Object.prototype, null].includes(Object.getPrototypeOf(value)))
    return `${path} is an instance of ${value.constructor.name}`;
  for (const [key, each] of Object.entries(value)) {
    const fault = (isList || each !== undefined) && faultIn(each, `${path}.${key}`, depth + 1);
    if (fault) return fault;
  }
  return undefined;
}

/** In development the secret changes with each start, and a job must outlive that. */
function key(): Buffer {
  const secret = currentSite().settings.isDeployed ? process.env.APP_SECRET : "development";
  if (!secret) throw new Error("APP_SECRET must be set, since it encrypts this job's arguments.");
  return Buffer.from(hkdfSync("sha256", secret, "", "sangreal job arguments", 32));
}

function seal(text: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key(), nonce);
  const body = Buffer.concat([cipher.update(text, "utf8"), cipher.final()]);
  return SEALED + Buffer.concat([nonce, cipher.getAuthTag(), body]).toString("base64");
}

function unseal(stored: string): string {
  const bytes = Buffer.from(stored.slice(SEALED.length), "base64");
  const start = NONCE_BYTES + TAG_BYTES;
  const decipher = createDecipheriv(CIPHER, key(), bytes.subarray(0, NONCE_BYTES));
  try {
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, start));
    return Buffer.concat([decipher.update(bytes.subarray(start)), decipher.final()]).toString();
  } catch {
    throw new Error("The job's arguments were encrypted with another APP_SECRET.");
  }
}

export const isSealed = (stored: string): boolean => stored.startsWith(SEALED);

/** Empty text stands for no arguments. */
export function encodeArguments(name: string, args: unknown, isSecret: boolean): string {
  if (args === undefined) return "";
  const fault = faultIn(args, "arguments", 0);
  if (fault)
    throw new Error(
      `The arguments of ${name} must be JSON, but ${fault}. Pass a record's id, and a date as text.`,
    );
  const text = JSON.stringify(args);
  if (Buffer.byteLength(text) > MAX_BYTES)
    throw new Error(`The arguments of ${name} are larger than 8 MB.`);
  return isSecret ? seal(text) : text;
}

export function decodeArguments(stored: string): unknown {
  return stored === "" ? undefined : JSON.parse(isSealed(stored) ? unseal(stored) : stored);
}
