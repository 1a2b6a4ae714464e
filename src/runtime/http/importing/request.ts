import { t } from "../../i18n/messages.js";
import type { Domain } from "../../records/domain.js";
import { entityOf } from "../../records/entity.js";
import type { DomainType } from "../../records/query-types.js";
import { HttpError } from "../http-error.js";
import { Params } from "../params.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { currentSite } from "../site.js";
import {
  emptyReport,
  readOptions,
  Refusal,
  type ImportError,
  type ImportReport,
} from "./report.js";

class RefusedImport extends HttpError {
  constructor(readonly errors: ImportError[]) {
    super(422, t("import.failed"));
  }
}

/** The body itself, an upload named `file`, or the `content` that a preview sends on as Base64. */
export function sentFile({ body, bytes }: RequestContext): Buffer | undefined {
  if (!body || !("form" in body)) return bytes;
  const upload = body.form.get("file")?.find((value) => typeof value !== "string");
  const content = body.form.get("content")?.find((value) => typeof value === "string");
  if (upload) return Buffer.from(upload.buffer, upload.byteOffset, upload.length);
  return content ? Buffer.from(content, "base64") : undefined;
}

/** A row needs what its own request to `save` or `update` would need. */
function allows({ controller, variables }: RequestContext, id: string | undefined): boolean {
  const action = id === undefined ? "save" : "update";
  const { id: _, ...others } = variables;
  const target = { controller, action, method: "POST" };
  return (
    controller?.actions.has(action) === true &&
    currentSite().access.allows({
      ...target,
      variables: id === undefined ? others : { ...others, id },
    })
  );
}

/**
 * Imports the CSV file that the request posts: all rows, or none. It gives nothing if the request is
 * not a POST. Where JSON is wanted, errors end the request with 422; otherwise they are in the report.
 *
 * @example
 * const report = await importCsv(Race, (race) => this.service.save(race));
 */
export async function importCsv<Instance extends Domain>(
  type: DomainType<Instance>,
  save: (record: Instance) => Promise<unknown> = (record) => record.save(),
): Promise<ImportReport | undefined> {
  const request = currentRequest();
  if (request.method !== "POST") return undefined;
  const { body, context } = request;
  if (body && "bytes" in body) request.wantsJson = true;
  const bytes = sentFile(request);
  if ((body && "json" in body) || (!bytes && request.wantsJson))
    throw new HttpError(415, t("import.error.noFile"));
  if (!bytes) return { ...emptyReport(), errors: [new Refusal("noFile").toError()] };
  const params = new Params(request);
  const options = readOptions(
    (name) => params.text(name),
    (name) => {
      throw new HttpError(400, t("error.bad.parameter", name));
    },
  );
  options.encoding ??= /charset="?([\w-]+)/i.exec(context.req.header("content-type") ?? "")?.[1];
  const { importFile } = await import("./import-file.js");
  const report = await importFile(entityOf(type), bytes, options, {
    save,
    allows: (id) => allows(request, id),
  });
  if (request.wantsJson && report.errors.length > 0) throw new RefusedImport(report.errors);
  return report;
}
