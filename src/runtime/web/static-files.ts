import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { getMimeType } from "hono/utils/mime";
import type { Exchange } from "./exchange.js";
import { respond } from "./render.js";
import { currentSite } from "./site.js";

/** A name with an extension, in folders; nothing hidden, and nothing that could climb out. */
const FILE_PATH = /^(?:\/[^./\\:\0][^/\\:\0]*)+$/;

/** The file in `public/` that the request names, if there is one. */
export async function staticFile({ url, context }: Exchange): Promise<Response | undefined> {
  if (!/\.\w+$/.test(url.pathname) || !FILE_PATH.test(context.req.path)) return undefined;
  const path = join(currentSite().settings.root, "public", context.req.path);
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile()) return undefined;
  const tag = `W/"${file.size}-${file.mtimeMs}"`;
  const response =
    context.req.header("if-none-match") === tag
      ? new Response(null, { status: 304 })
      : respond(await readFile(path), 200, getMimeType(path) ?? "application/octet-stream");
  response.headers.set("ETag", tag);
  response.headers.set("Cache-Control", "no-cache");
  return response;
}
