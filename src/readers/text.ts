import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type iconv from "iconv-lite";
import { Refusal } from "../model/diagnostics.js";

const LARGEST_TEXT_FILE = 1024 * 1024;

/** How a file was saved, so that it can be written back the same way. */
export interface TextStyle {
  encoding: "utf8" | "utf16le" | "utf16be" | "windows-1252";
  bom: boolean;
  crlf: boolean;
}

// Loaded on demand: nearly every file is UTF-8.
function converter(): typeof iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof iconv;
}

function detectEncoding(bytes: Buffer): TextStyle["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf16be";
  return isUtf8(bytes) ? "utf8" : "windows-1252";
}

/** Any ordinary text file as clean text: no byte-order mark, and LF line ends. */
export function decodeText(bytes: Buffer): { text: string; style: TextStyle } {
  const encoding = detectEncoding(bytes);
  const raw =
    encoding === "utf8"
      ? bytes.toString()
      : converter().decode(bytes, encoding, { stripBOM: false });
  return {
    text: raw.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"),
    style: { encoding, bom: raw.startsWith("\uFEFF"), crlf: raw.includes("\r\n") },
  };
}

export function encodeText(text: string, { encoding, bom, crlf }: TextStyle): Buffer {
  const raw = (bom ? "\uFEFF" : "") + (crlf ? text.replaceAll("\n", "\r\n") : text);
  if (encoding === "utf8") return Buffer.from(raw);
  const bytes = converter().encode(raw, encoding);
  // A code page that cannot hold the new text gives way to UTF-8.
  return converter().decode(bytes, encoding, { stripBOM: false }) === raw
    ? bytes
    : Buffer.from(raw);
}

/** Reads `file`, a path under `root`, refusing one that is too large to be source text. */
export function readText(root: string, file: string, shownAs = file): string {
  const path = join(root, file);
  if (statSync(path).size > LARGEST_TEXT_FILE) {
    const message = "the file is larger than the limit of 1 MiB";
    throw new Refusal([{ location: { file: shownAs, line: 1, column: 1 }, message }]);
  }
  return decodeText(readFileSync(path)).text;
}

export function readJson(root: string, file: string): unknown {
  try {
    return JSON.parse(decodeText(readFileSync(join(root, file))).text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const hint = "Mend it, or restore it from version control.";
    throw new Refusal([{ location: { file }, message: `not valid JSON: ${error.message}`, hint }]);
  }
}
