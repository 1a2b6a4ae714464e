import type { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import type { Id } from "../records/record.js";
import type { Link, Query } from "../routing/link.js";
import type { Variables } from "../routing/router.js";
import { hasVariable } from "../routing/routes.js";
import { Key } from "../support/context.js";
import { currentRequest, REQUEST, type RequestContext } from "./request-context.js";
import { controllerFor, currentSite } from "./site.js";

/** Set while links are made for a mail. They then start with this, and take nothing from the request. */
export const LINK_PREFIX = new Key<string>();

function withQuery(path: string, search: string, query: Query): string {
  const parameters = new URLSearchParams(search || undefined);
  for (const name in query) {
    if (query[name] == null) parameters.delete(name);
    else parameters.set(name, String(query[name]));
  }
  return parameters.size > 0 ? `${path}?${parameters.toString()}` : path;
}

function actionOf({ action, api, id }: Link): string {
  return action ?? (api && id !== undefined ? "show" : "index");
}

/** The variables of the page being shown carry over, so that links under `/clubs/:club` stay there. */
function variablesWith(id: Id | undefined, request: RequestContext | undefined): Variables {
  const variables = { id: id === undefined ? undefined : String(id) } as Variables;
  for (const [name, value] of Object.entries(request?.variables ?? {}))
    if (name !== "id") variables[name] = value;
  return variables;
}

/** The address of a link; undefined if no route leads there. */
export function findUrl(link: Link): string | undefined {
  const { settings, router } = currentSite();
  const prefix = LINK_PREFIX.find();
  const request = prefix ? undefined : REQUEST.find();
  const base = (prefix ?? "") + settings.basePath;
  const { id, api = false, name, params, query } = link;
  const controller = name ? link.controller : (link.controller ?? request?.controller?.name);
  const values = variablesWith(id, request);
  for (const key in params) if (params[key] != null) values[key] = String(params[key]);
  const found = router.reverse({ name, controller, action: actionOf(link), api, values });
  if (!found || (!params && !query)) return found && base + found.path;
  const others = Object.entries(params ?? {}).filter(([key]) => !hasVariable(found.route, key));
  return withQuery(base + found.path, "", {
    ...Object.fromEntries(others),
    ...query,
  });
}

/**
 * The address of an action, through the mappings; or of a path such as `/styles.css`. Both include
 * the base path. Throws if no mapping leads to the action.
 *
 * @example
 * url({ controller: "race", action: "show", id: 1 }); // "/race/show/1" by the convention
 */
export function url(link: Link | string): string {
  if (typeof link === "string") {
    const { settings, assetHashes } = currentSite();
    if (!/^\/(?!\/)/.test(link)) return link;
    const base = (LINK_PREFIX.find() ?? "") + settings.basePath;
    return base + link + (Object.hasOwn(assetHashes, link) ? `?v=${assetHashes[link]}` : "");
  }
  const found = findUrl(link);
  if (found === undefined)
    throw new Error(`No mapping in config/routes.ts leads to ${JSON.stringify(link)}.`);
  return found;
}

/** The address of an action on a record; undefined if it is not available. */
export function recordUrl(record: Domain, action = "show", query?: Query): string | undefined {
  const controller = controllerFor(entityOf(record), action);
  const link = { controller: controller?.name, action, id: record.id, query };
  return controller && (!currentSite().access.isEnforced || isAvailable(link))
    ? findUrl(link)
    : undefined;
}

/** The current page with some query parameters changed, or removed by null. */
export function currentUrl(query: Query, path?: string): string {
  const { url: requested } = currentRequest();
  return withQuery(path ?? requested.pathname, requested.search, query);
}

/**
 * Whether a link leads to an action that exists, has a route, and is open to the current subject.
 *
 * @example
 * const mayEdit = isAvailable({ controller: "race", action: "edit", id: race.id });
 */
export function isAvailable(link: Link): boolean {
  const { controllers, router, access } = currentSite();
  const request = REQUEST.find();
  const { name, id, api = false } = link;
  const named = name ? router.table.find((route) => route.name === name) : undefined;
  const action = named?.action ?? actionOf(link);
  const controller = controllers.get(
    named?.controller ?? link.controller ?? (name ? "" : (request?.controller?.name ?? "")),
  );
  const exists =
    named ??
    (!name &&
      controller?.actions.has(action) &&
      router.reaches({ controller: controller.name, action, api }));
  if (!exists || !access.isEnforced) return Boolean(exists);
  const variables = variablesWith(id, request);
  return access.allows({ controller, action, variables, method: "GET", path: named?.path });
}
