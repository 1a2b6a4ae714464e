import type { Pattern } from "../types.js";

export function toPattern(written: Pattern | string): Pattern {
  if (typeof written === "string") return { source: written, flags: "" };
  return { source: written.source, flags: written.flags };
}

export function anchored({ source, flags }: Pattern): RegExp {
  // Look-arounds rather than ^ and $, which the m flag would loosen.
  return new RegExp(`(?<![^])(?:${source})(?![^])`, flags.replace(/[gy]/g, ""));
}

/** A pattern's source, if it means the same where only the given flag can be set. */
export function portablePattern({ source, flags }: Pattern, flag: "u" | "v"): string | undefined {
  if (/[ims]/.test(flags)) return undefined;
  // The v flag, which browsers use, wants these escaped inside a class.
  const escaped =
    flag === "v" && !flags.includes("v")
      ? source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, (token) =>
          token.startsWith("[") ? `[${escapeClass(token.slice(1, -1))}]` : token,
        )
      : source;
  try {
    return new RegExp(escaped, flag).source;
  } catch {
    return undefined;
  }
}

function escapeClass(members: string): string {
  return members.replace(/\\[pPu]\{[^}]*\}|\\.|[(){}/|[]|^-|(?<=^\^)-|-$/g, (token) =>
    token.length === 1 ? `\\${token}` : token,
  );
}
