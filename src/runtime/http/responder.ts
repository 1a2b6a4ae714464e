import { entityLabel } from "../i18n/labels.js";
import { t } from "../i18n/messages.js";
import { Domain, labelOf } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import type { Link } from "../routing/link.js";
import type { View } from "../routing/routes.js";
import type { Subject } from "../support/subject.js";
import { jsonWithLinks } from "./formats/record-json.js";
import { Params } from "./params.js";
import { redirectTo, renderJson, renderPage, respond } from "./render.js";
import { currentRequest } from "./request-context.js";
import type { Session } from "./sessions/session.js";
import { currentSite } from "./site.js";

const MAX_QUOTED_LABEL_LENGTH = 80;

/** The arguments of a message about a record: its class, its id and its label. */
export function messageArguments(record: Domain): unknown[] {
  const label = Array.from(labelOf(record));
  const short =
    label.slice(0, MAX_QUOTED_LABEL_LENGTH).join("") +
    (label.length > MAX_QUOTED_LABEL_LENGTH ? "…" : "");
  return [entityLabel(entityOf(record)), record.id, short];
}

/** What controllers and interceptors both have: the request, and ways to answer it. */
export abstract class Responder {
  readonly #request = currentRequest();
  /**
   * What the request sent, by name: path variables first, then the body, then the query string.
   *
   * @example
   * const year = this.params.int("year") ?? 2030;
   */
  protected readonly params = new Params(this.#request);

  /** The standard `Request`. If it has a body, each use gets a copy that can be read again. */
  protected get request(): Request {
    const { context, bytes: body } = this.#request;
    if (!body) return context.req.raw;
    const { url, method, headers, signal } = context.req.raw;
    return new Request(url, { method, headers, signal, body });
  }

  /** What is kept for this visitor between requests. */
  protected get session(): Session {
    return this.#request.session;
  }

  /** Who is asking, with their roles and permissions. */
  protected get subject(): Subject {
    return currentSite().access.subject();
  }

  /** Whether the request came by a JSON route, or sent JSON. */
  protected get wantsJson(): boolean {
    return this.#request.wantsJson;
  }

  /**
   * Answers with a page.
   *
   * @example
   * return this.render(EditPage, { race });
   */
  protected render<Props>(
    view: View<Props>,
    props: NoInfer<Props>,
    status = 200,
  ): Promise<Response> {
    return renderPage(view, props, status);
  }

  /** Answers with plain text. */
  protected text(text: string, status = 200): Response {
    return respond(text, status, "text/plain; charset=utf-8");
  }

  /** Answers with JSON. */
  protected async json(data: unknown, status = 200): Promise<Response> {
    return renderJson(data instanceof Domain ? await jsonWithLinks(data) : data, status);
  }

  /** Answers 204, with no body. */
  protected noContent(): Response {
    return new Response(null, { status: 204 });
  }

  /**
   * Redirects to an action, a path in the app, or a URL.
   *
   * @example
   * return this.redirect({ action: "show", id: race.id });
   */
  protected redirect(link: Link | string, status = 303): Response {
    return redirectTo(link, status);
  }

  /**
   * Shows a message, or plain text, on the next page. A record gives `{0}` its class, `{1}` its id
   * and `{2}` its label.
   *
   * @example
   * this.flash("default.updated.message", race);
   */
  protected flash(key: string, ...args: unknown[]): void {
    this.#request.flash = t(
      key,
      ...args.flatMap((each) => (each instanceof Domain ? messageArguments(each) : [each])),
    );
  }
}
