import { isUtf8 } from "node:buffer";

/** Text as an editor or a Windows shell saved it, without a byte-order mark and with LF line ends. */
export async function decode(bytes: Buffer): Promise<string> {
  const isWide = /^(fffe|feff|00|..00)/.test(bytes.toString("hex", 0, 2));
  const text =
    !isWide && isUtf8(bytes)
      ? new TextDecoder().decode(bytes)
      : (await import("iconv-lite")).default.decode(bytes, isWide ? "utf16" : "cp1252");
  return text.replace(/\r\n?/g, "\n");
}
