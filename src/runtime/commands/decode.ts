import { isUtf8 } from "node:buffer";

/** Nothing in a file names its code page, so one that is not Unicode is taken as Western. */
export function encodingOf(bytes: Buffer): "utf8" | "utf16" | "cp1252" {
  // UTF-16 starts with its mark, or with a character that has a zero byte.
  if (/^(fffe|feff|00|..00)/.test(bytes.toString("hex", 0, 2))) return "utf16";
  return isUtf8(bytes) ? "utf8" : "cp1252";
}

/** Text as an editor or a Windows shell saved it, without a byte-order mark and with LF line ends. */
export async function decode(bytes: Buffer): Promise<string> {
  const encoding = encodingOf(bytes);
  const text =
    encoding === "utf8"
      ? new TextDecoder().decode(bytes)
      : (await import("iconv-lite")).default.decode(bytes, encoding);
  return text.replace(/\r\n?/g, "\n");
}
