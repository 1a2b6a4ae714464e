/** File types that can be told by their first bytes. Only the images are shown in a page. */
const SIGNATURES: [pattern: RegExp, type: string, extension: string][] = [
  [/^89504e47/, "image/png", "png"],
  [/^ffd8ff/, "image/jpeg", "jpg"],
  [/^47494638/, "image/gif", "gif"],
  [/^52494646.{8}57454250/, "image/webp", "webp"],
  [/^25504446/, "application/pdf", "pdf"],
];

export function fileTypeOf(bytes: Uint8Array): { type: string; extension: string } {
  const start = Buffer.from(bytes.subarray(0, 12)).toString("hex");
  const [, type = "application/octet-stream", extension = "bin"] =
    SIGNATURES.find(([pattern]) => pattern.test(start)) ?? [];
  return { type, extension };
}

/** A `Content-Disposition` that any name can safely go into. */
export function attachment(name: string): string {
  const safe = name.replace(/[^\p{L}\p{N}._-]/gu, "_");
  const ascii = safe.replace(/[^\w.-]/g, "_");
  const extended = ascii === safe ? "" : `; filename*=UTF-8''${encodeURIComponent(safe)}`;
  return `attachment; filename="${ascii}"${extended}`;
}
