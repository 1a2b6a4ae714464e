import iconv from "iconv-lite";
import { unicodeEncodingOf } from "../../../model/encoding.js";
import { t } from "../../i18n/messages.js";
import { MAX_FILE_MIB, MAX_FILE_SIZE } from "./limits.js";
import { Refusal } from "./report.js";

/** What another code page, or a mixture with UTF-8, looks like when it is read as Western. */
const NOT_WESTERN =
  /\uFFFD|[\u00C0-\u00FF]{4}|[ÂÃ][\u0080-\u00BF]|[a-z][ŠŽŸ‡ˆ‰ƒ]|[a-z][¹³£¿±¶š][a-z]|[ƒ‚][^\s\d]/;

const lineAt = (text: string, index: number): number => text.slice(0, index).split("\n").length;

function unicodeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  return /^(fffe0000|0000feff)/.test(start) ? "utf32" : unicodeEncodingOf(bytes);
}

/** The file's text with LF line ends. `codePage` applies only if the file is not Unicode. */
export function decodeFile(bytes: Buffer, codePage: string | undefined, notes: string[]): string {
  if (bytes.length > MAX_FILE_SIZE) throw new Refusal("tooLarge", MAX_FILE_MIB);
  // The signatures of .xlsx and .ods, and of .xls.
  if (/^(504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4))) throw new Refusal("notCsv");
  const unicode = unicodeOf(bytes);
  const encoding = unicode ?? codePage ?? "windows-1252";
  if (!iconv.encodingExists(encoding)) throw new Refusal("unknownEncoding", encoding);
  const text = iconv
    .decode(bytes, encoding)
    .replace(/\r\n?/g, "\n")
    // The end-of-file mark of DOS.
    .replace(/\n\cZ$/, "\n");
  if (unicode) return text;
  const doubt = text.search(codePage ? /\uFFFD/ : NOT_WESTERN);
  if (doubt >= 0) throw new Refusal("ambiguousEncoding").at(lineAt(text, doubt));
  if (!codePage) notes.push(t("import.note.encoding"));
  return text;
}
