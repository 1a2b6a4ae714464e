export const PLAIN_TEXT = "text/plain";

/** `pattern` is a media type, or a family such as `image/*`. */
export function admitsType(pattern: string, type: string): boolean {
  return pattern.endsWith("/*") ? type.startsWith(pattern.slice(0, -1)) : pattern === type;
}

/** A ZIP archive's first entry, stored as it is. */
function zipEntry(name: string, content: string): string {
  const size = `${String.fromCharCode(content.length)}\0\0\0`;
  const nameLength = `${String.fromCharCode(name.length)}\0\0\0`;
  return `PK\x03\x04${"\0".repeat(14)}${size}${size}${nameLength}${name}${content}`;
}

const OFFICE_TYPES = [
  "wordprocessingml.document",
  "spreadsheetml.sheet",
  "presentationml.presentation",
].map((kind) => `application/vnd.openxmlformats-officedocument.${kind}`);

/** How a file of each type starts, one byte to a character: enough for a sample to pass as one. */
const BEGINNINGS: [type: string, start: string][] = [
  ["image/gif", "GIF89a"],
  ["image/jpeg", "\xff\xd8\xff\xe0"],
  ["image/png", `\x89PNG\r\n\x1a\n\0\0\0\rIHDR${"\0".repeat(21)}IDAT`],
  ["image/webp", "RIFF\0\0\0\0WEBP"],
  ["application/pdf", "%PDF-1.7"],
  ["application/zip", zipEntry("a", "a")],
  ["audio/mpeg", "\xff\xfb\x90\0"],
  ["video/mp4", "\0\0\0\x18ftypisom"],
  [PLAIN_TEXT, "Sample"],
  ...OFFICE_TYPES.map((type): [string, string] => [
    type,
    zipEntry("[Content_Types].xml", `ContentType="${type}.main+xml"`),
  ]),
];

export function sampleBeginning(accept: string[]): string | undefined {
  return BEGINNINGS.find(([type]) => accept.some((pattern) => admitsType(pattern, type)))?.[1];
}
