import { Hono } from "hono";
import { requestId } from "hono/request-id";
import { handleError } from "./http/failures.js";
import type { InterceptorType } from "./http/interceptor.js";
import { runAction } from "./http/middleware/action.js";
import { readBody } from "./http/middleware/body.js";
import { crossOrigin } from "./http/middleware/cors.js";
import { refuseCrossSiteWrite } from "./http/middleware/cross-site.js";
import { flash } from "./http/middleware/flash.js";
import { health } from "./http/middleware/health.js";
import { interceptors } from "./http/middleware/interceptors.js";
import { keepLanguage } from "./http/middleware/language.js";
import { pickerMatches } from "./http/middleware/picker-matches.js";
import { requestContext } from "./http/middleware/request-context.js";
import { requestLog } from "./http/middleware/request-log.js";
import { requireRoute } from "./http/middleware/require-route.js";
import { responseHeaders } from "./http/middleware/response-headers.js";
import { resolveRoute } from "./http/middleware/route.js";
import { session } from "./http/middleware/session.js";
import { staticFiles } from "./http/middleware/static-files.js";
import { submitOnce } from "./http/middleware/submit-once.js";
import { wrapThrownValues } from "./http/middleware/thrown-values.js";
import type { Site } from "./http/site.js";
import { refuseAmbiguousPath } from "./security/middleware/ambiguous-path.js";
import { authorize } from "./security/middleware/authorize.js";
import { runFilters } from "./security/middleware/filters.js";
import { recognizeSubject } from "./security/middleware/recognize-subject.js";

/** What an app adds to the way of a request. */
export interface PipelineAdditions {
  /** The default export of `config/middleware.ts`. */
  middleware?: (app: Hono) => unknown;
  interceptors: InterceptorType[];
}

/** All that a request passes, from top to bottom. Its response passes the same on the way back. */
export async function createPipeline(
  { settings, access }: Site,
  additions: PipelineAdditions,
): Promise<Hono> {
  const own = new Hono();
  await additions.middleware?.(own);

  const app = new Hono().onError(handleError);
  app.use(requestId());
  app.use(requestContext);
  app.use(requestLog);
  if (settings.cors.origins.length > 0) app.use(crossOrigin(settings.cors));
  app.use(responseHeaders(settings));
  app.use(wrapThrownValues);
  app.route(settings.basePath || "/", own);
  app.use(health);
  app.use(staticFiles);
  app.use(resolveRoute);
  app.use(refuseCrossSiteWrite);
  app.use(session);
  app.use(flash);
  app.use(keepLanguage);
  if (access.isEnforced) app.use(recognizeSubject, runFilters, refuseAmbiguousPath);
  app.use(requireRoute);
  if (access.isEnforced) app.use(authorize);
  app.use(readBody);
  app.use(submitOnce);
  for (const interceptor of interceptors(additions.interceptors)) app.use(interceptor);
  app.use(pickerMatches);
  app.use(runAction);
  return app;
}
