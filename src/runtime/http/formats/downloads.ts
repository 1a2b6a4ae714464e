import { hyphenatedName } from "../../../model/names.js";
import type { Member } from "../../../model/types.js";
import type { Domain } from "../../records/domain.js";
import { entityOf } from "../../records/entity.js";
import { valueAt } from "../../records/state.js";
import { withExtension } from "../../support/uploads.js";

/** The only types that a download is served as, since none can run a script in the app's pages. */
const SIGNATURES: [pattern: RegExp, type: string, extension: string][] = [
  [/^89504e47/, "image/png", "png"],
  [/^ffd8ff/, "image/jpeg", "jpg"],
  [/^47494638/, "image/gif", "gif"],
  [/^52494646.{8}57454250/, "image/webp", "webp"],
  [/^.{8}6674797061766966/, "image/avif", "avif"],
  [/^25504446/, "application/pdf", "pdf"],
];

export function fileTypeOf(bytes: Uint8Array): { type: string; extension: string } {
  const start = Buffer.from(bytes.subarray(0, 12)).toString("hex");
  const [, type = "application/octet-stream", extension = "bin"] =
    SIGNATURES.find(([pattern]) => pattern.test(start)) ?? [];
  return { type, extension };
}

/** The name that an upload came with, if its class keeps one. */
export function downloadName(record: Domain, upload: Member, bytes: Uint8Array): string {
  const { extension } = fileTypeOf(bytes);
  const { fileName } = upload.constraints;
  const kept = fileName && valueAt(record, upload.path.slice(0, -upload.name.length) + fileName);
  const name = typeof kept === "string" ? kept.replace(/^[.\s]+/, "") : "";
  if (name) return extension === "bin" ? name : withExtension(name, extension);
  return `${hyphenatedName(entityOf(record).name)}-${record.id}-${upload.path}.${extension}`;
}

/** A `Content-Disposition` that any name can safely go into. */
export function attachment(name: string): string {
  const safe = name.replace(/[^\p{L}\p{M}\p{N} ._-]/gu, "_");
  const ascii = safe.replace(/[^\w .-]/g, "_");
  const extended = ascii === safe ? "" : `; filename*=UTF-8''${encodeURIComponent(safe)}`;
  return `attachment; filename="${ascii}"${extended}`;
}
