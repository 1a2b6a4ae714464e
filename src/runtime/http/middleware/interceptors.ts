import type { MiddlewareHandler } from "hono";
import { propertyName } from "../../../model/names.js";
import { matchesPath } from "../../routing/ant.js";
import { Key } from "../../support/context.js";
import { HttpError } from "../http-error.js";
import type { InterceptorType, Match, Names } from "../interceptor.js";
import { currentRequest, pathsOf, type RequestContext } from "../request-context.js";
import { answerWith } from "../responses.js";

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

function appliesTo(Type: InterceptorType, request: RequestContext): boolean {
  const namesake = { controller: propertyName(Type.name.replace(/Interceptor$/, "")) };
  return matches(request, Type.match ?? namesake) && !matches(request, Type.exclude);
}

function intercept(Type: InterceptorType): MiddlewareHandler {
  return async (context, next) => {
    if (!appliesTo(Type, currentRequest())) return next();
    const interceptor = new Type();
    const early = await interceptor.before();
    if (early === false) throw new HttpError(403);
    if (early instanceof Response) return answerWith(context, early);
    await next();
    const response = context.res;
    const other = await interceptor.after(response);
    return other && other !== response ? answerWith(context, other) : undefined;
  };
}

const inOrder = (types: InterceptorType[]): InterceptorType[] =>
  types.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));

export const INTERCEPTORS = new Key<InterceptorType[]>();

/** Those that would run around a request, the outermost first. */
export function interceptorsFor(request: RequestContext): InterceptorType[] {
  return inOrder(INTERCEPTORS.get()).filter((type) => appliesTo(type, request));
}

/** One middleware for each of the app's interceptors, in the order in which they run. */
export function interceptors(types: InterceptorType[]): MiddlewareHandler[] {
  return inOrder(types).map(intercept);
}
