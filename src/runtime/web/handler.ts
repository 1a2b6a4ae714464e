import { Hono, type Context } from "hono";
import { sql } from "kysely";
import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { flatten, isUpload } from "../../model/members.js";
import type { Settings } from "../config.js";
import { execute } from "../data/connection.js";
import type { Entity } from "../data/entity.js";
import { log } from "../log.js";
import { within } from "../scope.js";
import { readBody } from "./body.js";
import type { Exchange } from "./exchange.js";
import { failureResponse } from "./failures.js";
import { HttpError } from "./http-error.js";
import { openApiDocument } from "./openapi.js";
import { visitorsAddress, visitorsUrl } from "./origin.js";
import { refuseCrossSiteWrite, responseHeaders } from "./protection.js";
import { renderJson, renderPage } from "./render.js";
import { isApiPath } from "./router.js";
import { currentSite } from "./site.js";
import { staticFile } from "./static-files.js";
import { localeOf, receiveFlash, setCookies } from "./visitor.js";

const BASE64_GROWTH = 4 / 3;

export function createHandler(settings: Settings): Hono["fetch"] {
  const headers = responseHeaders(settings);
  const answer = async (exchange: Exchange): Promise<Response> => {
    const response = await dispatch(exchange).catch((error: unknown) =>
      failureResponse(exchange, error),
    );
    for (const [name, value] of headers)
      if (!response.headers.has(name)) response.headers.set(name, value);
    await setCookies(exchange, response);
    return response;
  };
  return new Hono().all("*", async (context) => {
    const started = performance.now();
    const exchange = exchangeFor(context);
    const response = await within({ exchange }, () => answer(exchange));
    if (settings.logging.requests) logRequest(exchange, response, started);
    return response;
  }).fetch;
}

/** Without the query string, headers or body, any of which may hold a secret. */
function logRequest(
  { context, url, controller }: Exchange,
  { status }: Response,
  started: number,
): void {
  const { settings } = currentSite();
  const isPublicFile = !controller && status < 400 && /\.\w+$/.test(url.pathname);
  if (isPublicFile && !settings.isDeployed) return;
  const [method, path, ms] = [
    context.req.method,
    url.pathname,
    Math.round(performance.now() - started),
  ];
  log("info", `${method} ${path} ${status} ${ms} ms`, {
    method,
    path,
    status,
    ms,
    address: visitorsAddress(context, settings),
  });
}

function exchangeFor(context: Context): Exchange {
  const { settings, router } = currentSite();
  const url = visitorsUrl(context, settings);
  const isInside = `${url.pathname}/`.startsWith(`${settings.basePath}/`);
  // Whatever watches the process need not know where the app is mounted.
  const path = isInside
    ? url.pathname.slice(settings.basePath.length) || "/"
    : url.pathname === "/health"
      ? "/health"
      : "";
  const wantsJson = isApiPath(path) || !router.routes.errors;
  return { context, url, path, locale: localeOf({ url, context }), wantsJson, variables: {} };
}

async function dispatch(exchange: Exchange): Promise<Response> {
  const { settings, router } = currentSite();
  const request = exchange.context.req.raw;
  const method = request.method === "HEAD" ? "GET" : request.method;
  if (exchange.path === "") throw new HttpError(404);
  const builtIn = method === "GET" && (await builtInResponse(exchange));
  if (builtIn) return builtIn;
  refuseCrossSiteWrite(request, exchange.url);
  const destination = router.resolve(method, exchange.path);
  await receiveFlash(exchange);
  if ("view" in destination) return renderPage(destination.view, {});

  Object.assign(exchange, destination);
  const { controller, action } = destination;
  exchange.body = await readBody(
    request,
    settings.maxBodySize + uploadAllowance(controller.entity),
  );
  const instance = new controller.type() as unknown as Record<string, () => unknown>;
  const response = await instance[action]?.();
  if (response instanceof Response) return response;
  throw new TypeError(
    `${controller.type.name}.${action} must return a response, such as this.render(…).`,
  );
}

async function builtInResponse(exchange: Exchange): Promise<Response | undefined> {
  const { path } = exchange;
  if (path === "/api/openapi.json") return renderJson(openApiDocument());
  if (path !== "/health") return staticFile(exchange);
  const isUp = await execute(sql`select 1`).then(Boolean, () => false);
  return renderJson({ status: isUp ? "ok" : "unavailable" }, isUp ? 200 : 503);
}

/** Room for the files that a class accepts, even when they come as Base64 in JSON. */
function uploadAllowance(entity: Entity | undefined): number {
  if (!entity) return 0;
  const uploads = flatten(entity.members).filter(isUpload);
  const sizes = uploads.map((member) => sizeLimits(entity.rulesOf(member) as Rules).most);
  return sizes.reduce((total, size) => total + size, 0) * BASE64_GROWTH;
}
