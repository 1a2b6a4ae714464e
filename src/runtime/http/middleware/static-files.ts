import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { getMimeType } from "hono/utils/mime";
import { tryDecode } from "hono/utils/url";
import type { RequestContext } from "../request-context.js";
import { respond } from "../render.js";
import { currentSite } from "../site.js";

/** A name with an extension, in folders; nothing hidden, and nothing that could climb out. */
const FILE_PATH = /^(?:\/[^./\\:\0][^/\\:\0]*)+$/;

/** The file in `public/` that the request names, if there is one. */
export async function staticFile({
  url,
  path: written,
  context,
}: RequestContext): Promise<Response | undefined> {
  const name = /\.\w+$/.test(written) ? tryDecode(written, decodeURIComponent) : "";
  if (!FILE_PATH.test(name)) return undefined;
  const { settings, assets } = currentSite();
  const path = join(assets.folder, name);
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile()) return undefined;
  const tag = `W/"${file.size}-${file.mtimeMs}"`;
  const response =
    context.req.header("if-none-match") === tag
      ? new Response(null, { status: 304 })
      : respond(await readFile(path), 200, getMimeType(path) ?? "application/octet-stream");
  response.headers.set("ETag", tag);
  // A link that holds the file's hash changes whenever the file does.
  const isVersioned = url.searchParams.get("v") === assets.hashes[name];
  const lifetime = isVersioned ? "max-age=31536000, immutable" : "max-age=300";
  response.headers.set("Cache-Control", settings.isDeployed ? `public, ${lifetime}` : "no-cache");
  return response;
}
