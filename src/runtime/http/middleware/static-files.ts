import type { Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { serveStatic } from "@hono/node-server/serve-static";
import type { Context, Next } from "hono";
import { etag } from "hono/etag";
import { splitPath } from "../../routing/router.js";
import { currentRequest } from "../request-context.js";
import { currentSite } from "../site.js";

const ifModified = etag();

/** A name with an extension, or any under `/.well-known`; nothing else hidden, and nothing that could climb out. */
function publicName(path: string): string | undefined {
  const isWellKnown = path.startsWith("/.well-known/");
  const segments = isWellKnown || /\.\w+$/.test(path) ? splitPath(path) : undefined;
  const isPlain = segments
    ?.slice(isWellKnown ? 1 : 0)
    .every((each) => /^[^./\\:][^/\\:]*$/.test(each));
  return isPlain ? `/${segments?.join("/")}` : undefined;
}

async function findFile(name: string): Promise<{ path: string; stats: Stats } | undefined> {
  for (const folder of currentSite().publicFolders) {
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isFile()) return { path, stats };
  }
  return undefined;
}

/** Serves the public file that the request names, if there is one. */
export async function staticFiles(context: Context, next: Next): Promise<void> {
  const { method, path, url } = currentRequest();
  const name = method === "GET" ? publicName(path) : undefined;
  const file = name && (await findFile(name));
  if (!file) return next();
  const { settings, assetHashes } = currentSite();
  const { size, mtime, mtimeMs } = file.stats;
  // A link that holds the file's hash changes whenever the file does.
  const isVersioned = url.searchParams.get("v") === assetHashes[name];
  const lifetime = isVersioned ? "max-age=31536000, immutable" : "max-age=300";
  context.header("Cache-Control", settings.isDeployed ? `public, ${lifetime}` : "no-cache");
  context.header("ETag", `W/"${size}-${mtimeMs}"`);
  context.header("Accept-Ranges", "bytes");
  // The rest of a download must not come from another version of the file.
  const resumed = context.req.header("if-range");
  if (resumed && resumed !== mtime.toUTCString()) context.req.raw.headers.delete("range");
  await ifModified(context, async () => {
    const response = await serveStatic({ path: file.path })(context, next);
    if (response) context.res = response;
  });
}
