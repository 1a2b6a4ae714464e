import { propertyName } from "../../model/names.js";
import { matchesPath } from "../routing/ant.js";
import { currentRequest, pathsOf, type RequestContext } from "./request-context.js";
import { HttpError } from "./http-error.js";
import { Responder } from "./responder.js";

type Names = string | RegExp | readonly string[];

/** Everything given must hold, so `{}` matches every request. */
export interface Match {
  controller?: Names;
  action?: Names;
  method?: Names;
  /** An Ant pattern. An action also counts as being at `/controller/action/id`, whatever route led to it. */
  path?: string;
}

type Outcome<Result> = Result | void | Promise<Result | void>;

/** Runs around actions. One is made for each request, so `before` can leave something for `after`. */
export abstract class Interceptor extends Responder {
  /** By default, the controller of the same name. */
  static match?: Match | readonly Match[];
  static exclude?: Match | readonly Match[];
  /** The lowest runs first, and its `after` last. */
  static order?: number;

  protected readonly controllerName = currentRequest().controller?.name;
  protected readonly actionName = currentRequest().action;

  /** A response answers in place of the action; `false` is 403. */
  before(): Outcome<Response | boolean> {}

  /** Also sees error responses. It may change the response, or give another. */
  after(_response: Response): Outcome<Response> {}
}

export type InterceptorType = (new () => Interceptor) &
  Pick<typeof Interceptor, "match" | "exclude" | "order">;

function isAmong(value: string | undefined, names: Names | undefined): boolean {
  if (names === undefined || value === undefined) return names === undefined;
  if (!(names instanceof RegExp)) return [names].flat().includes(value);
  // A pattern with no anchor of its own has to match the whole name, as in Grails.
  const hasAnchor = /(?<![[\\])\^|(?<!\\)\$/.test(names.source);
  return new RegExp(hasAnchor ? names.source : `^(?:${names.source})$`, names.flags).test(value);
}

function matches(request: RequestContext, match: Match | readonly Match[] = []): boolean {
  return [match]
    .flat()
    .some(
      ({ controller, action, method, path }) =>
        isAmong(request.controller?.name, controller) &&
        isAmong(request.action, action) &&
        isAmong(request.method, method) &&
        (path === undefined || pathsOf(request).some((each) => matchesPath(path, each))),
    );
}

/** Runs `answer` inside the interceptors that match. `toResponse` turns an error into its page. */
export function intercepted(
  types: InterceptorType[],
  answer: () => Promise<Response>,
  toResponse: (error: unknown) => Promise<Response>,
): Promise<Response> {
  const request = currentRequest();
  const applies = ({
    name,
    match = { controller: propertyName(name.replace(/Interceptor$/, "")) },
    exclude,
  }: InterceptorType): boolean => matches(request, match) && !matches(request, exclude);
  const through = async ([Type, ...rest]: InterceptorType[]): Promise<Response> => {
    if (!Type) return answer();
    const interceptor = new Type();
    const early = await interceptor.before();
    if (early === false) throw new HttpError(403);
    if (early instanceof Response) return early;
    const response = await through(rest).catch(toResponse);
    return (await interceptor.after(response)) ?? response;
  };
  return types.length > 0 ? through(types.filter(applies)) : answer();
}
