import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type iconv from "iconv-lite";
import { UserError } from "../model/diagnostics.js";
import { unicodeEncodingOf } from "../model/encoding.js";

const MAX_TEXT_FILE_SIZE = 1024 * 1024;

/** How a file was saved, so that it can be written back the same way. */
export interface TextStyle {
  /** As iconv-lite names it. */
  encoding: string;
  bom: boolean;
  crlf: boolean;
}

// Loaded on demand: nearly every file is UTF-8.
function converter(): typeof iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof iconv;
}

/** The code pages of Windows, by the locale in a message bundle's name. Any other file is taken as Western. */
const CODE_PAGES: Record<string, RegExp> = {
  cp1250: /^(cs|hr|hu|pl|ro|sk|sl)/,
  cp1251: /^(be|bg|mk|ru|sr|uk)/,
  cp1253: /^el/,
  cp1254: /^tr/,
  cp1255: /^(he|iw)/,
  cp1256: /^(ar|fa)/,
  cp1257: /^(et|lt|lv)/,
  cp874: /^th/,
  cp932: /^ja/,
  cp949: /^ko/,
  big5: /^zh_(TW|HK)/,
  gbk: /^zh/,
};

/** A UTF-8 character or a stray byte, in text that was read as Latin-1. */
const NON_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function detectEncoding(bytes: Buffer, file: string): string {
  const unicode = unicodeEncodingOf(bytes);
  if (unicode) return unicode;
  const locale = /_([a-z]{2}(?:_[A-Z]{2})?)\.properties$/.exec(file)?.[1] ?? "";
  const named = Object.keys(CODE_PAGES).find((page) => CODE_PAGES[page]?.test(locale));
  const found = bytes.toString("latin1").match(NON_ASCII) ?? [];
  const isMostlyUtf8 = found.filter((each) => each.length === 1).length * 2 < found.length;
  return named ?? (isMostlyUtf8 ? "utf8" : "cp1252");
}

function decode(bytes: Buffer, encoding: string): string {
  if (encoding !== "utf8") return converter().decode(bytes, encoding, { stripBOM: false });
  if (isUtf8(bytes)) return bytes.toString();
  // Something was pasted in from a Western code page.
  return bytes.toString("latin1").replace(NON_ASCII, (each) =>
    converter().decode(Buffer.from(each, "latin1"), each.length === 1 ? "cp1252" : "utf8", {
      stripBOM: false,
    }),
  );
}

/** Any ordinary text file as clean text: no byte-order mark, and LF line ends. */
export function decodeText(bytes: Buffer, file = ""): { text: string; style: TextStyle } {
  const encoding = detectEncoding(bytes, file);
  const raw = decode(bytes, encoding);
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
  return decode(bytes, encoding) === raw ? bytes : Buffer.from(raw);
}

/** Reads `file`, a path under `root`, refusing one that is too large to be source text. */
export function readText(root: string, file: string, shownAs = file): string {
  const path = join(root, file);
  if (statSync(path).size > MAX_TEXT_FILE_SIZE) {
    const message = "the file is larger than the limit of 1 MiB";
    throw new UserError([{ location: { file: shownAs, line: 1, column: 1 }, message }]);
  }
  return decodeText(readFileSync(path), file).text;
}

export function readJson(root: string, file: string): unknown {
  try {
    return JSON.parse(decodeText(readFileSync(join(root, file))).text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const hint = "Mend it, or restore it from version control.";
    throw new UserError([
      { location: { file }, message: `not valid JSON: ${error.message}`, hint },
    ]);
  }
}
