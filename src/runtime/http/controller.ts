import { isCollection, isUpload, shownMembers } from "../../model/members.js";
import { hyphenatedName } from "../../model/names.js";
import { entityLabel } from "../i18n/labels.js";
import { t } from "../i18n/messages.js";
import { move } from "../records/associations/positions.js";
import { asRecord, type Bindable } from "../records/command.js";
import { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import { ConflictError, StaleRecordError, ValidationError } from "../records/errors.js";
import type { DomainType, PageQuery } from "../records/query-types.js";
import { isStored, valueAt } from "../records/state.js";
import type { View } from "../routing/routes.js";
import { FormBinder } from "./binding/bind-form.js";
import { JsonBinder } from "./binding/bind-json.js";
import { bindMembers } from "./binding/bind-members.js";
import { refuseGuardedLinks } from "./binding/binder.js";
import { toForm } from "./binding/body.js";
import { withheldMembers } from "./disclosure.js";
import { csvStream } from "./formats/csv.js";
import { attachment, downloadName, fileTypeOf } from "./formats/downloads.js";
import { HttpError, LoginError } from "./http-error.js";
import { url } from "./links.js";
import { parseListQuery, splitTotal } from "./list-query.js";
import { countLimit, withoutTotal, type Counting } from "./lists/counting.js";
import { rememberList } from "./lists/last-list.js";
import { withinSelection } from "./lists/selection.js";
import { allowOverwrite, pageWithErrors } from "./rejection.js";
import { respond } from "./render.js";
import { currentRequest } from "./request-context.js";
import { messageArguments, Responder } from "./responder.js";

/**
 * The parent of every controller. One is made for each request; its public methods are actions.
 *
 * @example
 * export class RaceController extends Controller {
 *   async show(): Promise<Response> {
 *     const race = (await Race.get(this.params.id)) ?? this.notFound(Race);
 *     return this.json(race);
 *   }
 * }
 */
export abstract class Controller extends Responder {
  readonly #request = currentRequest();
  #omitsTotal = false;

  /**
   * The paging, sorting, search and filters in the URL. With `capped`, a page stops counting at
   * 10,000 matches. JSON has its exact total, unless it is asked for none.
   *
   * @example
   * const page = await Race.page(this.listQuery(Race, { capped: true }));
   */
  protected listQuery<Instance extends Domain>(
    type: DomainType<Instance>,
    counting: Counting = {},
  ): PageQuery<Instance> {
    const [entity, { searchParams }] = [entityOf(type), this.#request.url];
    const json = this.wantsJson ? splitTotal(entity, searchParams) : undefined;
    const query = parseListQuery(entity, json?.rest ?? searchParams);
    this.#omitsTotal = json?.wantsTotal === false;
    if (this.#omitsTotal) query.countUpTo = 0;
    else if (!json && counting.capped) query.countUpTo = countLimit(counting);
    rememberList();
    return query as PageQuery<Instance>;
  }

  /** Answers with JSON. A page that was asked for with `total=false` has `hasMore` in its place. */
  protected override json(data: unknown, status?: number): Promise<Response> {
    return super.json(this.#omitsTotal ? withoutTotal(data) : data, status);
  }

  /**
   * Copies the request's form or JSON to a record or command. Validation reports what could not be
   * converted.
   *
   * @example
   * const race = await this.bind(new Race());
   * await race.save();
   */
  protected async bind<Target extends Bindable>(target: Target): Promise<Target> {
    const { body = { form: new Map() } } = this.#request;
    if ("bytes" in body) throw new HttpError(415);
    if ("json" in body) new JsonBinder(asRecord(target)).bind(body.json, body.exact);
    else await new FormBinder(asRecord(target), body.form).bind();
    await bindMembers(asRecord(target), body);
    await refuseGuardedLinks(asRecord(target));
    return target;
  }

  /** Readies one for its form: from the query string if it is new, or from a form sent to search. */
  protected async prefill<Target extends Bindable>(target: Target): Promise<Target> {
    if (this.#request.body) return this.bind(target);
    const record = asRecord(target);
    if (!isStored(record))
      await new FormBinder(record, toForm(this.#request.url.searchParams)).bind();
    return target;
  }

  /** 201, with the record and its address. */
  protected async created(record: Domain): Promise<Response> {
    const response = await this.json(record, 201);
    response.headers.set("Location", url({ id: record.id, api: true }));
    return response;
  }

  /**
   * Answers a refused save, delete or login with the page again. Any other error is thrown on. So
   * is every error when the request wants JSON.
   *
   * @example
   * try {
   *   await race.save();
   * } catch (error) {
   *   return this.reject(error, EditPage, { race });
   * }
   */
  protected async reject<Props>(
    error: unknown,
    view: View<Props>,
    props: NoInfer<Props>,
  ): Promise<Response> {
    if (this.wantsJson) throw error;
    if (error instanceof ValidationError)
      return pageWithErrors(error, () => this.render(view, props, 422));
    if (error instanceof LoginError) {
      this.#request.notice = { kind: "error", text: error.message };
      const response = await this.render(view, props, error.status);
      for (const [name, value] of Object.entries(error.headers)) response.headers.set(name, value);
      return response;
    }
    if (!(error instanceof ConflictError)) throw error;
    if (error instanceof StaleRecordError) allowOverwrite(error);
    this.#request.notice = {
      kind: "error",
      text: t(error.messageKey, ...messageArguments(error.record)),
    };
    return this.render(view, props, 409);
  }

  /** Ends the request with 404. Given a class, the message names it and the id in the path. */
  protected notFound(type?: DomainType): never {
    const { id } = this.params;
    throw new HttpError(
      404,
      type && id ? t("default.not.found.message", entityLabel(entityOf(type)), id) : undefined,
    );
  }

  /**
   * Every record that matches, whatever the query's paging, as a CSV download.
   *
   * @example
   * return this.csv(Race, this.listQuery(Race));
   */
  protected csv<Instance extends Domain>(
    type: DomainType<Instance>,
    query: PageQuery<Instance>,
  ): Response {
    const entity = entityOf(type);
    const response = respond(
      csvStream(entity, withinSelection(query)),
      200,
      "text/csv; charset=utf-8",
    );
    response.headers.set("Content-Disposition", attachment(`${hyphenatedName(entity.name)}.csv`));
    return response;
  }

  /** The upload in one of a record's `Bytes` properties, as a download. */
  protected file(record: Domain, property: string | undefined): Response {
    const entity = entityOf(record);
    const withheld = withheldMembers(record);
    const upload = shownMembers(entity.members.filter((each) => !withheld.includes(each))).find(
      (each) => isUpload(each) && each.path === property,
    );
    const bytes = upload && (valueAt(record, upload.path) as Uint8Array | undefined);
    if (!upload || !bytes) this.notFound();
    const response = respond(bytes, 200, fileTypeOf(bytes).type);
    response.headers.set("Content-Disposition", attachment(downloadName(record, upload, bytes)));
    return response;
  }

  /** Moves the `member` of the record's ordered `collection` in the `direction` that the form names. */
  protected async moveMember(record: Domain): Promise<void> {
    const [name, id, direction] = ["collection", "member", "direction"].map((each) =>
      this.params.text(each),
    );
    const collection = entityOf(record)
      .members.filter(isCollection)
      .find((each) => each.name === name && !withheldMembers(record).includes(each));
    const isMovable = collection?.positionColumn && collection.constraints.editable !== false;
    if (!isMovable || !id || (direction !== "up" && direction !== "down")) throw new HttpError(400);
    await move(record, collection.name as never, id, direction);
  }
}
