import { Context } from "hono";
import { raw } from "hono/html";
import { jsx, type FC } from "hono/jsx";
import type { HtmlEscapedString } from "hono/utils/html";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { stringifyJson } from "../../model/value-types/json-text.js";
import { Domain } from "../records/domain.js";
import type { Link } from "../routing/link.js";
import type { View } from "../routing/routes.js";
import { withoutWithheld } from "./disclosure.js";
import { url } from "./links.js";
import { currentRequest } from "./request-context.js";
import { currentSite } from "./site.js";

export function respond(
  body: string | Uint8Array | ReadableStream,
  status: number,
  type: string,
): Response {
  return new Response(body, { status, headers: { "Content-Type": type } });
}

export async function renderPage<Props>(
  view: View<Props>,
  props: Props,
  status = 200,
): Promise<Response> {
  const markup = await jsx(view as FC, props as never).toString();
  const { context, method, lastPageUrl } = currentRequest();
  if (lastPageUrl && method === "GET" && status === 200)
    return new Response(null, { status: 303, headers: { Location: lastPageUrl } });
  const { callbacks } = markup as HtmlEscapedString;
  const text = markup.startsWith("<html") ? `<!doctype html>${markup}` : String(markup);
  // The server writes a plain string at once, and anything else through a stream.
  const page = callbacks?.length ? raw(text, callbacks) : text;
  // A context of its own, so that the page takes no header from an answer that it replaces.
  return new Context(context.req.raw).html(page, status as ContentfulStatusCode, {
    "Content-Type": "text/html; charset=utf-8",
  });
}

export function renderJson(data: unknown, status = 200, type = "application/json"): Response {
  const { isEnforced } = currentSite().access;
  const text = stringifyJson(data ?? null, undefined, (value, original) => {
    if (isEnforced && original instanceof Domain && value instanceof Object)
      return withoutWithheld(original, value);
    return typeof value === "bigint" ? String(value) : value;
  });
  return respond(text, status, type);
}

export function redirectTo(link: Link | string, status: number): Response {
  const { basePath } = currentSite().settings;
  const target =
    typeof link === "string" && basePath && link.startsWith(`${basePath}/`) ? link : url(link);
  const location = target.replace(/[^\x21-\x7e]+/g, (text) =>
    encodeURIComponent(text.toWellFormed()),
  );
  return new Response(null, { status, headers: { Location: location } });
}
