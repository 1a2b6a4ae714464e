import { Hono } from "hono";
import type { Child } from "hono/jsx";
import { url } from "../http/links.js";
import { flash } from "../http/middleware/flash.js";
import { requestContext } from "../http/middleware/request-context.js";
import { session } from "../http/middleware/session.js";
import { renderPage } from "../http/render.js";
import { currentSite } from "../http/site.js";
import { recognizeSubject } from "../security/middleware/recognize-subject.js";
import { requestFor } from "./client.js";

/** A component's HTML, as it would be on the home page for the test client. */
export async function renderView(element: Child): Promise<string> {
  const app = new Hono().use(requestContext, session, flash);
  if (currentSite().access.isEnforced) app.use(recognizeSubject);
  app.use(() => renderPage(() => element, {}));
  app.onError((error) => Promise.reject(error));
  return (await app.fetch(await requestFor(url("/")))).text();
}
