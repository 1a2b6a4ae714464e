import type { Domain } from "../data/domain.js";
import { entityOf } from "../data/entity.js";
import type { Id } from "../data/query-types.js";
import { currentScope } from "../scope.js";
import { currentExchange } from "./exchange.js";
import { controllerFor, currentSite } from "./site.js";

type Query = Record<string, string | number | boolean | null | undefined>;

export interface Link {
  /** The current controller, if left out. */
  controller?: string;
  action?: string;
  id?: Id;
  /** The JSON route instead of a page. */
  api?: boolean;
  /** A mapping in `config/routes.ts`, in place of a controller. */
  name?: string;
  query?: Query;
}

function withQuery(path: string, start: URLSearchParams, query: Query): string {
  for (const [name, value] of Object.entries(query)) {
    if (value == null) start.delete(name);
    else start.set(name, String(value));
  }
  return start.size > 0 ? `${path}?${start}` : path;
}

/** The address of an action, or of a path such as `/styles.css`. */
export function url(link: Link | string): string {
  const { settings, assets } = currentSite();
  if (typeof link === "string") {
    if (!/^\/(?!\/)/.test(link)) return link;
    return (
      settings.basePath +
      link +
      (Object.hasOwn(assets.hashes, link) ? `?v=${assets.hashes[link]}` : "")
    );
  }
  const { action = "index", id, api, name, query = {} } = link;
  const controller = link.controller ?? currentScope().exchange?.controller?.name;
  const segments = api
    ? ["api", controller, id]
    : [controller, action === "index" && id === undefined ? undefined : action, id];
  const path = name
    ? currentSite().router.pathNamed(name)
    : controller &&
      segments.map((each) => (each === undefined ? "" : `/${encodeURIComponent(each)}`)).join("");
  if (!path)
    throw new Error(name ? `No mapping is named "${name}".` : "The link needs a controller.");
  return withQuery(settings.basePath + path, new URLSearchParams(), query);
}

/** The address of an action on a record; undefined if no controller serves its class. */
export function recordUrl(record: Domain, action = "show", query?: Query): string | undefined {
  const controller = controllerFor(entityOf(record), action);
  return controller && url({ controller: controller.name, action, id: record.id, query });
}

/** The current page with some query parameters changed, or removed by null. */
export function currentUrl(query: Query, path?: string): string {
  const { url: requested, controller, action, variables } = currentExchange();
  const here = path ?? (controller ? url({ action, id: variables.id }) : "");
  return withQuery(here, new URLSearchParams(requested.search), query);
}

/** Whether a link leads to an action that exists. */
export function isAvailable({ controller, action = "index" }: Link): boolean {
  const name = controller ?? currentExchange().controller?.name ?? "";
  return currentSite().controllers.get(name)?.actions.has(action) ?? false;
}
