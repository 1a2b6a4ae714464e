import { jsx, type FC } from "hono/jsx";
import type { View } from "../routing/routes.js";
import { currentScope } from "../support/context.js";
import { url, type Link } from "./links.js";
import { responseHeaders } from "./middleware/cross-site.js";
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
  const html = String(await jsx(view as FC, props as never).toString());
  const headers = Object.assign(
    { "Content-Type": "text/html; charset=utf-8" },
    responseHeaders(currentSite().settings),
  );
  const page = new Response(html.startsWith("<html") ? `<!doctype html>${html}` : html, {
    status,
    headers,
  });
  const { request } = currentScope();
  if (request) request.protectedPage = page;
  return page;
}

export function renderJson(data: unknown, status = 200, type = "application/json"): Response {
  const text = JSON.stringify(data, (_, value: unknown) =>
    typeof value === "bigint" ? String(value) : value,
  );
  return respond(text ?? "null", status, type);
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
