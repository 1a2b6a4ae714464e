import { createHash, randomBytes } from "node:crypto";

export function newToken(): string {
  return randomBytes(32).toString("base64url");
}

/** Tokens are stored by their hash, so that a copy of the store opens nothing. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
