import type { Context, Next } from "hono";
import { bodyLimit } from "hono/body-limit";
import { sizeLimits, type Rules } from "../../../model/constraints/rules.js";
import { isInline } from "../../../model/inline.js";
import { flatten, isUpload } from "../../../model/members.js";
import { allEntities, entityNamed, type Entity } from "../../records/entity.js";
import { parseBody } from "../binding/body.js";
import { HttpError } from "../http-error.js";
import { IMPORT_ACTION, MAX_FILE_SIZE } from "../importing/limits.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { currentSite } from "../site.js";

const BASE64_GROWTH = 4 / 3;
/** How many rows of an inline collection may bring files of the largest size in one request. */
const ROWS_WITH_FILES = 4;

function refuseTooLarge(): never {
  throw new HttpError(413, undefined, { Connection: "close" });
}

/** Reads and parses the body of a write, unless it is too large. */
export async function readBody(context: Context, next: Next): Promise<void> {
  const request = currentRequest();
  if (request.method === "GET") return next();
  const maxSize = maxBodySize(request);
  const read = async (): Promise<void> => {
    request.bytes = Buffer.from(await context.req.arrayBuffer());
    if (request.bytes.length > maxSize) refuseTooLarge();
    request.body = await parseBody(request.bytes, context.req.header("content-type"));
  };
  // One that the app's own middleware has read comes from Hono's cache.
  if (context.req.raw.bodyUsed) await read();
  else await bodyLimit({ maxSize, onError: refuseTooLarge })(context, read);
  return next();
}

/** With room for the files that the controller's class or any command accepts, even as Base64 in JSON. */
function maxBodySize({ controller, action, context }: RequestContext): number {
  const uploadsOf = (entity: Entity): number =>
    flatten(entity.members)
      .filter(isUpload)
      .reduce((total, member) => total + sizeLimits(entity.rulesOf(member) as Rules).most, 0);
  const withRows = (entity: Entity): number =>
    entity.members
      .filter(isInline)
      .map(({ target }) => ROWS_WITH_FILES * uploadsOf(entityNamed(target)))
      .reduce((total, size) => total + size, uploadsOf(entity));
  const bound = allEntities().filter(
    (entity) => entity === controller?.entity || entity.spec.isCommand,
  );
  const csvFile = controller?.entity && action === IMPORT_ACTION ? MAX_FILE_SIZE : 0;
  const uploads = Math.max(0, ...bound.map(withRows));
  // A form may send a file that it was holding, as Base64, beside the one that replaces it.
  const isForm = context.req.header("content-type")?.startsWith("multipart/form-data");
  const encoded = Math.ceil(Math.max(csvFile, uploads) * BASE64_GROWTH);
  return currentSite().settings.maxBodySize + encoded + (isForm ? uploads : 0);
}
