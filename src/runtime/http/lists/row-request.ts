import { splitPath } from "../../routing/router.js";
import { HttpError } from "../http-error.js";
import { callAction } from "../middleware/action.js";
import { interceptorsFor } from "../middleware/interceptors.js";
import type { InterceptorType } from "../interceptor.js";
import { currentRequest, REQUEST, type RequestContext } from "../request-context.js";
import { currentSite } from "../site.js";

/** The request that would ask for the action on this row alone; undefined if no route would take it. */
export function rowRequest(action: string, id: string): RequestContext | undefined {
  const request = currentRequest();
  const { router, settings } = currentSite();
  const values = { ...request.variables, id };
  for (const api of [request.wantsJson, !request.wantsJson]) {
    const found = router.reverse({ controller: request.controller?.name, action, api, values });
    const segments = found && splitPath(found.path);
    if (!segments) continue;
    const method = found.route.methods?.find((each) => each !== "GET") ?? "POST";
    const destination = router.resolve(method, segments);
    if (!("route" in destination) || destination.action !== action) continue;
    return {
      ...request,
      ...destination,
      method,
      segments,
      path: found.path,
      url: new URL(settings.basePath + found.path, request.url),
      // So that a refusal is thrown, and no page is rendered.
      wantsJson: true,
      body: undefined,
      bytes: undefined,
    };
  }
  return undefined;
}

export function isPermitted({
  controller,
  action,
  variables,
  method,
}: RequestContext): Promise<boolean> {
  return currentSite().access.permits({ controller, action, variables, method });
}

/** Runs a row's action inside its interceptors. Whatever keeps it from being done is thrown. */
export async function answerRow(request: RequestContext): Promise<void> {
  const { status } = await REQUEST.with(request, () => intercepted(interceptorsFor(request)));
  if (status >= 400) throw new HttpError(status);
}

async function intercepted([Type, ...inner]: InterceptorType[]): Promise<Response> {
  if (!Type) return callAction(currentRequest());
  const interceptor = new Type();
  const early = await interceptor.before();
  if (early === false) throw new HttpError(403);
  if (early instanceof Response) throw new HttpError(early.status >= 400 ? early.status : 403);
  const response = await intercepted(inner);
  return (await interceptor.after(response)) ?? response;
}
