import { unicodeEncodingOf } from "../../model/encoding.js";

/** Text as an editor or a Windows shell saved it, without a byte-order mark and with LF line ends. */
export async function decode(bytes: Buffer): Promise<string> {
  // Nothing in a file names its code page, so one that is not Unicode is taken as Western.
  const encoding = unicodeEncodingOf(bytes) ?? "cp1252";
  const text =
    encoding === "utf8"
      ? new TextDecoder().decode(bytes)
      : (await import("iconv-lite")).default.decode(bytes, encoding);
  return text.replace(/\r\n?/g, "\n");
}
