import type { Context } from "hono";
import { currentScope } from "../scope.js";
import type { Body } from "./body.js";
import type { SiteController } from "./site.js";

export interface Notice {
  kind: "success" | "error";
  text: string;
}

/** One request, and what is learnt about it on the way to its response. */
export interface Exchange {
  context: Context;
  url: URL;
  /** The path within the app, without its base path. */
  path: string;
  locale: string;
  wantsJson: boolean;
  controller?: SiteController;
  action?: string;
  /** The variables in the path, such as `id`. */
  variables: Record<string, string>;
  body?: Body;
  /** Shown at the top of the page. */
  notice?: Notice;
  /** For the page after a redirect. */
  flash?: string;
}

export function currentExchange(): Exchange {
  const { exchange } = currentScope();
  if (!exchange) throw new Error("This can only be used while a request is being answered.");
  return exchange;
}
