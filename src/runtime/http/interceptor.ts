import { currentRequest } from "./request-context.js";
import { Responder } from "./responder.js";

export type Names = string | RegExp | readonly string[];

/** The requests that an interceptor applies to. Everything given must hold, so `{}` matches all. */
export interface Match {
  controller?: Names;
  action?: Names;
  method?: Names;
  /** An Ant pattern. An action also counts as being at `/controller/action/id`, whatever route led to it. */
  path?: string;
}

type Outcome<Result> = Result | void | Promise<Result | void>;

/**
 * Runs around actions. One is made for each request, so `before` can leave something for `after`.
 *
 * @example
 * export class AuditInterceptor extends Interceptor {
 *   static match: Match = { action: "delete" };
 *
 *   before(): void {
 *     log.info("Deleting", { controller: this.controllerName, id: this.params.id });
 *   }
 * }
 */
export abstract class Interceptor extends Responder {
  /** By default, the controller of the same name. */
  static match?: Match | readonly Match[];
  /** Requests that it leaves alone, even if they match. */
  static exclude?: Match | readonly Match[];
  /** The lowest runs first, and its `after` last. */
  static order?: number;

  /** The controller that the request leads to, if any. */
  protected readonly controllerName = currentRequest().controller?.name;
  /** The action that the request leads to, if any. */
  protected readonly actionName = currentRequest().action;

  /** A response answers in place of the action; `false` is 403. */
  before(): Outcome<Response | boolean> {}

  /** Also sees error responses. It may change the response, or give another. */
  after(_response: Response): Outcome<Response> {}
}

export type InterceptorType = (new () => Interceptor) &
  Pick<typeof Interceptor, "match" | "exclude" | "order">;
