import { isUtf8 } from "node:buffer";

/** The form of Unicode that a text is saved in, by a name that `TextDecoder` and iconv-lite share. */
export function unicodeEncodingOf(bytes: Buffer): "utf8" | "utf-16le" | "utf-16be" | undefined {
  // UTF-16 starts with its mark, or with a character that has one zero byte.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf8" : undefined;
}
