import { isCollection, isUpload, shownMembers } from "../../model/members.js";
import { hyphenatedName } from "../../model/names.js";
import { Domain, labelOf } from "../data/domain.js";
import { entityOf } from "../data/entity.js";
import { ConflictError, StaleRecordError, ValidationError } from "../data/errors.js";
import { move } from "../data/positions.js";
import type { DomainType, PageQuery } from "../data/query-types.js";
import { isStored, stateOf, valueAt } from "../data/state.js";
import { entityLabel } from "../i18n/labels.js";
import { t } from "../i18n/messages.js";
import { FormBinder } from "./bind-form.js";
import { JsonBinder } from "./bind-json.js";
import { toForm } from "./body.js";
import { csvStream } from "./csv.js";
import { attachment, fileTypeOf } from "./downloads.js";
import { currentExchange } from "./exchange.js";
import { HttpError } from "./http-error.js";
import { url, type Link } from "./links.js";
import { parseListQuery } from "./list-query.js";
import { Params } from "./params.js";
import { jsonWithLinks } from "./record-json.js";
import { renderJson, renderPage, respond } from "./render.js";
import type { View } from "./router.js";

const LONGEST_QUOTED_LABEL = 80;

/** The arguments of a message about a record: its class, its id and its label. */
export function messageArguments(record: Domain): unknown[] {
  const label = [...labelOf(record)];
  const short =
    label.slice(0, LONGEST_QUOTED_LABEL).join("") +
    (label.length > LONGEST_QUOTED_LABEL ? "…" : "");
  return [entityLabel(entityOf(record)), record.id, short];
}

/** The parent of every controller. One is made for each request; its public methods are actions. */
export abstract class Controller {
  readonly #exchange = currentExchange();

  protected readonly params = new Params(this.#exchange);

  protected get request(): Request {
    return this.#exchange.context.req.raw;
  }

  /** Whether the request came by a route under `/api`. */
  protected get wantsJson(): boolean {
    return this.#exchange.wantsJson;
  }

  /** The paging, sorting, search and filters in the URL. */
  protected listQuery<Record extends Domain>(type: DomainType<Record>): PageQuery<Record> {
    return parseListQuery(entityOf(type), this.#exchange.url.searchParams) as PageQuery<Record>;
  }

  /** Copies the request's form or JSON to a record. `save()` reports what could not be converted. */
  protected async bind<Record extends Domain>(record: Record): Promise<Record> {
    const { body = { form: new Map() } } = this.#exchange;
    if ("bytes" in body) throw new HttpError(415);
    if ("json" in body) new JsonBinder(record).bind(body.json, body.exact);
    else await new FormBinder(record, body.form).bind();
    return record;
  }

  /** Readies a record for its form: from the query string if new, or from a form sent to search. */
  protected async prefill<Record extends Domain>(record: Record): Promise<Record> {
    if (this.#exchange.body) return this.bind(record);
    if (!isStored(record))
      await new FormBinder(record, toForm(this.#exchange.url.searchParams)).bind();
    return record;
  }

  protected render<Props>(
    view: View<Props>,
    props: NoInfer<Props>,
    status = 200,
  ): Promise<Response> {
    return renderPage(view, props, status);
  }

  protected async json(data: unknown, status = 200): Promise<Response> {
    return renderJson(data instanceof Domain ? await jsonWithLinks(data) : data, status);
  }

  /** 201, with the record and its address. */
  protected async created(record: Domain): Promise<Response> {
    const response = await this.json(record, 201);
    response.headers.set("Location", url({ id: record.id, api: true }));
    return response;
  }

  protected noContent(): Response {
    return new Response(null, { status: 204 });
  }

  protected redirect(link: Link | string, status = 303): Response {
    const location = url(link).replace(/[^\x21-\x7e]+/g, (text) =>
      encodeURIComponent(text.toWellFormed()),
    );
    return new Response(null, { status, headers: { Location: location } });
  }

  /** Shows a message on the next page. A record gives `{0}` its class, `{1}` its id and `{2}` its label. */
  protected flash(key: string, ...args: unknown[]): void {
    this.#exchange.flash = t(
      key,
      ...args.flatMap((each) => (each instanceof Domain ? messageArguments(each) : [each])),
    );
  }

  /** Answers a refused save or delete with the page again (422 or 409). Any other error is thrown on. */
  protected reject<Props>(
    error: unknown,
    view: View<Props>,
    props: NoInfer<Props>,
  ): Promise<Response> {
    if (this.wantsJson) throw error;
    if (error instanceof ValidationError) return this.render(view, props, 422);
    if (!(error instanceof ConflictError)) throw error;
    // Having been told, the person may save again to overwrite.
    if (error instanceof StaleRecordError) stateOf(error.record).expectedVersion = undefined;
    this.#exchange.notice = {
      kind: "error",
      text: t(error.messageKey, ...messageArguments(error.record)),
    };
    return this.render(view, props, 409);
  }

  protected notFound(type?: DomainType): never {
    const { id } = this.params;
    throw new HttpError(
      404,
      type && id ? t("default.not.found.message", entityLabel(entityOf(type)), id) : undefined,
    );
  }

  /** Every record that matches, whatever the query's paging, as a CSV download. */
  protected csv<Record extends Domain>(
    type: DomainType<Record>,
    query: PageQuery<Record>,
  ): Response {
    const entity = entityOf(type);
    const response = respond(csvStream(entity, query), 200, "text/csv; charset=utf-8");
    response.headers.set("Content-Disposition", attachment(`${hyphenatedName(entity.name)}.csv`));
    return response;
  }

  /** The upload in one of a record's `Bytes` properties, as a download. */
  protected file(record: Domain, property: string | undefined): Response {
    const entity = entityOf(record);
    const upload = shownMembers(entity.members).find(
      (each) => isUpload(each) && each.path === property,
    );
    const bytes = upload && (valueAt(record, upload.path) as Uint8Array | undefined);
    if (!bytes) this.notFound();
    const { type, extension } = fileTypeOf(bytes);
    const response = respond(bytes, 200, type);
    const name = `${hyphenatedName(entity.name)}-${record.id}-${property}.${extension}`;
    response.headers.set("Content-Disposition", attachment(name));
    return response;
  }

  /** Moves the `member` of the record's ordered `collection` in the `direction` that the form names. */
  protected async moveMember(record: Domain): Promise<void> {
    const [name, id, direction] = ["collection", "member", "direction"].map((each) =>
      this.params.text(each),
    );
    const collection = entityOf(record)
      .members.filter(isCollection)
      .find((each) => each.name === name);
    const isMovable = collection?.positionColumn && collection.constraints.editable !== false;
    if (!isMovable || !id || (direction !== "up" && direction !== "down")) throw new HttpError(400);
    await move(record, collection.name as never, id, direction);
  }
}
