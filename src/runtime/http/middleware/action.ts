import { sql } from "kysely";
import { sizeLimits, type Rules } from "../../../model/constraints/rules.js";
import { flatten, isUpload } from "../../../model/members.js";
import { execute } from "../../database/connection.js";
import { allEntities, type Entity } from "../../records/entity.js";
import { splitPath } from "../../routing/router.js";
import type { Route } from "../../routing/routes.js";
import { authorize, runFilters, refuseAmbiguousPath } from "../../security/gate.js";
import { recognizeSubject } from "../../security/login.js";
import { parseBody, readBytes } from "../binding/body.js";
import type { RequestContext } from "../request-context.js";
import { failureResponse } from "../failures.js";
import { HttpError } from "../http-error.js";
import { intercepted } from "../interceptor.js";
import { openApiDocument } from "../formats/openapi.js";
import { refuseCrossSiteWrite } from "./cross-site.js";
import { redirectTo, renderJson, renderPage } from "../render.js";
import { currentSite } from "../site.js";
import { staticFile } from "./static-files.js";
import { recognizeVisitor } from "../cookies.js";

const BASE64_GROWTH = 4 / 3;

/** Finds what answers a request, and lets it. */
export async function dispatch(request: RequestContext): Promise<Response> {
  const { interceptors, policy } = currentSite();
  const { method, path, context, url } = request;
  if (path === "") throw new HttpError(404);
  const open =
    method === "GET" && (path === "/health" ? await health() : await staticFile(request));
  if (open) return open;

  request.segments = splitPath(path);
  refuseCrossSiteWrite(context.req.raw, url);
  await recognizeVisitor(request);
  if (policy) await recognizeSubject(request);
  const unrouted = findRoute(request);
  const early = policy && (await runFilters(policy, request));
  if (early) return early;
  if (policy) refuseAmbiguousPath(request);
  if (unrouted) throw unrouted;
  if (policy) await authorize(policy, request);
  if (method !== "GET") {
    request.bytes = await readBytes(context.req.raw, bodyLimit(request));
    request.body = await parseBody(request.bytes, context.req.header("content-type"));
  }
  return intercepted(
    interceptors,
    () => answer(request),
    (error) => failureResponse(request, error),
  );
}

/** With no route, it gives the error rather than throwing it: a security rule may still answer the path. */
function findRoute(request: RequestContext): HttpError | undefined {
  try {
    Object.assign(request, currentSite().router.resolve(request.method, request.segments));
    request.wantsJson ||= request.route?.api ?? false;
    return undefined;
  } catch (error) {
    if (error instanceof HttpError) return error;
    throw error;
  }
}

async function health(): Promise<Response> {
  const { store, databaseStore } = currentSite();
  const probes = [execute(sql`select 1`), store === databaseStore || store.get("health")];
  const isUp = await Promise.all(probes).then(Boolean, () => false);
  return renderJson({ status: isUp ? "ok" : "unavailable" }, isUp ? 200 : 503);
}

async function answer(request: RequestContext): Promise<Response> {
  const { controller, action = "", route } = request;
  if (route?.isOpenApi) return renderJson(openApiDocument());
  if (!controller)
    return route?.view
      ? renderPage(route.view, request.variables)
      : redirection(route as Route, request);
  const instance = new controller.type() as unknown as Record<string, () => unknown>;
  const response = await instance[action]?.();
  if (response instanceof Response) return response;
  throw new TypeError(
    `${controller.type.name}.${action} must return a response, such as this.render(…).`,
  );
}

/** The variables and the query string go along. */
function redirection(
  { redirect = "", permanent }: Route,
  { variables, url }: RequestContext,
): Response {
  const status = permanent ? 301 : 302;
  if (typeof redirect !== "string") {
    return redirectTo(
      {
        id: variables.id,
        ...redirect,
        query: { ...Object.fromEntries(url.searchParams), ...redirect.query },
      },
      status,
    );
  }
  const filled = redirect.replace(/\/([:*])([a-z]\w*)\??/gi, (_, sign: string, name: string) => {
    const parts = sign === "*" ? (variables[name] ?? "").split("/") : [variables[name]];
    return parts.map((part) => (part ? `/${encodeURIComponent(part)}` : "")).join("");
  });
  return redirectTo((filled || "/") + (filled.includes("?") ? "" : url.search), status);
}

/** With room for the files that the controller's class or any command accepts, even as Base64 in JSON. */
function bodyLimit({ controller }: RequestContext): number {
  const uploadsOf = (entity: Entity): number =>
    flatten(entity.members)
      .filter(isUpload)
      .reduce((total, member) => total + sizeLimits(entity.rulesOf(member) as Rules).most, 0);
  const bound = allEntities().filter(
    (entity) => entity === controller?.entity || entity.spec.isCommand,
  );
  return currentSite().settings.maxBodySize + Math.max(0, ...bound.map(uploadsOf)) * BASE64_GROWTH;
}
