import { createHash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import Handlebars from "handlebars";
import { readText } from "../readers/text.js";
import { BUILT_IN } from "../workspace/settings.js";
import { apiReference, type OpenApiDocument } from "./api-reference.js";

/** Asks the app for its document as the visitor, so the page is open to those whom that is open to. */
export async function showApiDocs(
  { headers: { cookie = "", authorization } }: IncomingMessage,
  response: ServerResponse,
  { address, basePath }: { address: string; basePath: string },
): Promise<void> {
  const documentUrl = `${basePath}/api/openapi.json`;
  const answer = await fetch(new URL(documentUrl, address), {
    headers: { cookie, ...(authorization && { authorization }) },
    redirect: "manual",
  });
  const text = await answer.text();
  const variables = answer.ok
    ? apiReference(JSON.parse(text) as OpenApiDocument)
    : { refusal: answer.status };
  const style = readText(BUILT_IN.folder, "cache/api-docs.css.hbs").replaceAll("\r\n", "\n");
  const hash = createHash("sha256").update(style).digest("base64");
  const render = Handlebars.compile(readText(BUILT_IN.folder, "cache/api-docs.html.hbs"));
  response
    .writeHead(answer.status, {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Security-Policy": `default-src 'none'; img-src data:; style-src 'sha256-${hash}'; frame-ancestors 'none'`,
      "Cache-Control": "no-store",
    })
    .end(render({ ...variables, documentUrl, style }));
}
