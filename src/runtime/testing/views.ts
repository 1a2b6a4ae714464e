import { Context } from "hono";
import type { Child } from "hono/jsx";
import { within } from "../support/context.js";
import { recognizeSubject } from "../security/login.js";
import { requestContextFor } from "../http/request-context.js";
import { url } from "../http/links.js";
import { renderPage } from "../http/render.js";
import { currentSite } from "../http/site.js";
import { recognizeVisitor } from "../http/cookies.js";
import { requestFor } from "./client.js";

/** A component's HTML, as it would be on the home page for the test client. */
export async function renderView(element: Child): Promise<string> {
  const request = requestContextFor(new Context(await requestFor(url("/"))));
  return within({ request }, async () => {
    await recognizeVisitor(request);
    if (currentSite().policy) await recognizeSubject(request);
    return (await renderPage(() => element, {})).text();
  });
}
