import { isUtf8 } from "node:buffer";
import { quoteNumerals } from "../../../model/value-types/json-text.js";
import { t } from "../../i18n/messages.js";
import { withFileName } from "../../support/uploads.js";
import { HttpError } from "../http-error.js";
import { restoreUploads } from "./held-uploads.js";

export type FormValue = string | Uint8Array;

export type Form = Map<string, FormValue[]>;

export type Body =
  | { form: Form }
  /** `exact` is `json` with each number left as text that a double would round or respell. */
  | { json: unknown; exact: unknown }
  /** Any other kind of content, left for the action to read. */
  | { bytes: Uint8Array };

const MAX_FORM_VALUES = 10_000;

export function toForm(entries: Iterable<[string, FormValue]>): Form {
  const form: Form = new Map();
  let count = 0;
  for (const [name, value] of entries) {
    if ((count += 1) > MAX_FORM_VALUES) throw new HttpError(413);
    const values = form.get(name);
    if (values) values.push(value);
    else form.set(name, [value]);
  }
  return form;
}

async function parseMultipart(bytes: Buffer, contentType: string): Promise<Form> {
  const parts = await new Response(bytes, { headers: { "content-type": contentType } }).formData();
  const entries: [string, FormValue][] = [];
  for (const [name, value] of parts) {
    if (typeof value === "string") entries.push([name, value]);
    // A file input that was left alone sends a part with no name and no content.
    else if (value.name || value.size)
      entries.push([name, withFileName(new Uint8Array(await value.arrayBuffer()), value.name)]);
  }
  const form = toForm(entries);
  restoreUploads(form);
  return form;
}

function parseJson(bytes: Buffer): Body {
  if (!isUtf8(bytes)) throw new SyntaxError("not UTF-8");
  const text = bytes.toString().replace(/^\uFEFF/, "");
  const json: unknown = JSON.parse(text);
  const quoted = quoteNumerals(text);
  return { json, exact: quoted === text ? json : JSON.parse(quoted) };
}

export async function parseBody(bytes: Buffer, contentType = ""): Promise<Body | undefined> {
  if (bytes.length === 0) return undefined;
  const type = contentType.replace(/;.*/, "").trim().toLowerCase();
  try {
    if (type === "multipart/form-data") return { form: await parseMultipart(bytes, contentType) };
    if (/^application\/(.+\+)?json$/.test(type)) return parseJson(bytes);
    if (type !== "application/x-www-form-urlencoded") return { bytes };
    return { form: toForm(new URLSearchParams(bytes.toString())) };
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, t("error.unreadable.body"));
  }
}
