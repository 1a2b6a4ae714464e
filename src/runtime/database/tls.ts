import { readFileSync } from "node:fs";
import { codeOf, messageOf, UserError } from "../../model/diagnostics.js";

/** From the weakest to the strictest, by PostgreSQL's names. */
const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;
export type TlsMode = (typeof MODES)[number];

/** Where several options speak of TLS, none can weaken another. */
export function strictest(...modes: (TlsMode | false | undefined)[]): TlsMode | undefined {
  return MODES.findLast((mode) => modes.includes(mode));
}

export function readPem(path: string | undefined): string | undefined {
  try {
    return path ? readFileSync(path, "utf8") : undefined;
  } catch (error) {
    throw new UserError(`cannot read a file that the database URL names: ${messageOf(error)}`);
  }
}

export function isTlsFailure(error: unknown): boolean {
  return /SSL|TLS|certificate|secure/i.test(`${String(codeOf(error))} ${messageOf(error)}`);
}

/** Only `allow` and `prefer` try a second way, and only if the first was refused as such. */
export async function connectIn<Connected>(
  mode: TlsMode,
  connect: (isEncrypted: boolean) => Promise<Connected>,
): Promise<Connected> {
  const isEncrypted = mode !== "disable" && mode !== "allow";
  try {
    return await connect(isEncrypted);
  } catch (error) {
    const isRefused = isTlsFailure(error) || /pg_hba\.conf/.test(messageOf(error));
    if (!isRefused || (mode !== "allow" && mode !== "prefer")) throw error;
    return connect(!isEncrypted);
  }
}
