import type { Failure } from "../../model/constraints/checks.js";
import { admitsType, PLAIN_TEXT } from "../../model/value-types/media-types.js";
import { fileNameOf, shortenFileName, withExtension } from "../support/uploads.js";

/** Text has no signature. It is what has a UTF-16 byte order mark, or no control characters. */
function isPlainText(bytes: Uint8Array): boolean {
  const isUtf16 = ["fffe", "feff"].includes(Buffer.from(bytes.subarray(0, 2)).toString("hex"));
  return isUtf16 || bytes.every((byte) => byte >= 32 || (byte >= 9 && byte <= 13));
}

/** The extension for the content, if its type is among those accepted. */
async function acceptedExtension(bytes: Uint8Array, accept: string[]): Promise<string | undefined> {
  // Loaded on first use, since most apps never need it.
  const { fileTypeFromBuffer, supportedMimeTypes } = await import("file-type");
  const known = [PLAIN_TEXT, ...supportedMimeTypes];
  const unknown = accept.find((pattern) => !known.some((type) => admitsType(pattern, type)));
  if (unknown) throw new TypeError(`"accept" names ${unknown}, which cannot be told by content.`);
  // A damaged archive can make the reader throw.
  const found = await fileTypeFromBuffer(bytes).catch(() => undefined);
  if (found && accept.some((pattern) => admitsType(pattern, found.mime))) return found.ext;
  const takesText = accept.some((pattern) => admitsType(pattern, PLAIN_TEXT));
  return takesText && isPlainText(bytes) ? "txt" : undefined;
}

/** Judges an upload by its content. `name` is the one to keep, if a form sent the file. */
export async function inspectUpload(
  bytes: Uint8Array,
  accept: string[] | undefined,
  maxNameLength: number,
): Promise<{ failure?: Failure; name?: string }> {
  const extension = accept && (await acceptedExtension(bytes, accept));
  if (accept && !extension)
    return { failure: { code: "accept.invalid", constraint: "accept", args: [accept.join(", ")] } };
  const name = fileNameOf(bytes);
  return {
    name: name && shortenFileName(extension ? withExtension(name, extension) : name, maxNameLength),
  };
}
