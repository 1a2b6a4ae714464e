import type { Context } from "hono";
import type { Route } from "../../routing/routes.js";
import { openApiDocument } from "../formats/openapi.js";
import { redirectTo, renderJson, renderPage } from "../render.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { answerWith } from "../responses.js";

/** The end of the line: an action, a view, a redirect or the OpenAPI document answers. */
export async function runAction(context: Context): Promise<Response> {
  return answerWith(context, await answer(currentRequest()));
}

async function answer(request: RequestContext): Promise<Response> {
  const { controller, route } = request;
  if (route?.isOpenApi) return renderJson(openApiDocument());
  if (!controller)
    return route?.view
      ? renderPage(route.view, request.variables)
      : redirection(route as Route, request);
  return callAction(request);
}

export async function callAction({ controller, action = "" }: RequestContext): Promise<Response> {
  if (!controller) throw new TypeError("The request leads to no controller.");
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
