import { parseJson, stringifyJson } from "./json-text.js";
import { sampleBeginning } from "./media-types.js";
import { isStorableText, storedText } from "./text.js";
import { INVALID, plainSamples, type Sample, type Typed, type ValueType } from "./value-type.js";

/** MariaDB stores nothing deeper. */
const MAX_JSON_DEPTH = 30;
const DEFAULT_UPLOAD_BYTES = 5 * 1024 * 1024;

function isJson(input: unknown, depth: number): boolean {
  if (input === null || typeof input === "boolean") return true;
  if (typeof input === "number") return Number.isFinite(input);
  if (typeof input !== "object") return isStorableText(input);
  const prototype: unknown = Object.getPrototypeOf(input);
  const plain = Array.isArray(input) || prototype === Object.prototype || prototype === null;
  if (!plain || depth >= MAX_JSON_DEPTH) return false;
  return Object.entries(input).every(
    ([key, value]) => isStorableText(key) && isJson(value ?? null, depth + 1),
  );
}

export const json: ValueType = {
  category: "compound",
  spelling: "imported",
  primitive: "object",
  column: "json",
  rowType: "string",
  component: "TextAreaField",
  sortable: false,
  canBeEmpty: true,
  size: null,
  extremes: null,
  parse: (input) => (isJson(input, 0) ? input : INVALID),
  fromText(text, property) {
    try {
      return json.parse(parseJson(text), property);
    } catch {
      return INVALID;
    }
  },
  toText: (value) => stringifyJson(value, 2),
  display: (value) => stringifyJson(value, 2),
  toCell: (value) => stringifyJson(value),
  toJson: (value) => value,
  toStored: (value) => stringifyJson(value),
  fromStored(stored) {
    try {
      return parseJson(storedText(stored));
    } catch {
      // SQLite lets any text into a column of JSON.
      return storedText(stored);
    }
  },
  jsonSchema: () => ({}),
  samples: () => plainSamples({ key: "first" }, { key: "second" }, ["first"], "text"),
};

function toBase64(value: Uint8Array): string {
  return Buffer.from(value.buffer, value.byteOffset, value.length).toString("base64");
}

function fileSamples({ constraints: { accept, minSize, size } }: Typed): Sample[] {
  const start = accept && sampleBeginning(accept);
  if (!start) return plainSamples(Uint8Array.of(1, 2, 3), Uint8Array.of(4, 5, 6));
  const least = Math.max(minSize ?? 0, size?.[0] ?? 0);
  return Array.from({ length: 9 }, (_, index) => {
    const text = `${start} sample ${index + 1}`;
    const padding = least > text.length ? `.padEnd(${least})` : "";
    return {
      value: new Uint8Array(Buffer.from(text.padEnd(least), "latin1")),
      code: `new Uint8Array(Buffer.from(${JSON.stringify(text)}${padding}, "latin1"))`,
    };
  });
}

export const bytes: ValueType<Uint8Array> = {
  category: "compound",
  spelling: "imported",
  primitive: "object",
  column: "blob",
  rowType: "Uint8Array",
  component: "FileField",
  input: "file",
  sortable: false,
  canBeEmpty: true,
  size: {
    unit: "bytes",
    defaultMax: DEFAULT_UPLOAD_BYTES,
    sample: (length) => ({ value: new Uint8Array(length), code: `new Uint8Array(${length})` }),
  },
  extremes: null,
  parse(input) {
    if (input instanceof Uint8Array) return input;
    const isBase64 = typeof input === "string" && /^[\w+/-]*={0,2}$/.test(input);
    return isBase64 ? new Uint8Array(Buffer.from(input, "base64")) : INVALID;
  },
  toText: toBase64,
  display: toBase64,
  toJson: toBase64,
  toStored: (value) => value,
  fromStored: (stored) =>
    new Uint8Array(stored instanceof Uint8Array ? stored : Buffer.from(String(stored))),
  jsonSchema: () => ({ type: "string", contentEncoding: "base64" }),
  samples: fileSamples,
};
