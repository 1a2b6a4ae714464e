import { suggest } from "../../model/suggest.js";
import { memoize } from "../support/memoize.js";
import {
  hasVariable,
  leadsToAction,
  refuseRoute,
  routingTable,
  type Route,
  type Routes,
} from "./routes.js";

export type Variables = Record<string, string>;

/** What routing needs to know of a controller. */
export interface Routable {
  actions: Set<string>;
  allowedMethods: Record<string, string | readonly string[]>;
  /** The class whose records it serves. */
  entity?: object;
}

export interface Destination<Controller> {
  route: Route;
  variables: Variables;
  /** Absent for a view or a redirect. */
  controller?: Controller;
  action?: string;
}

/** What a link asks for, with the values that its variables may take. */
export interface Wanted {
  name?: string;
  controller?: string;
  action: string;
  api: boolean;
  values: Variables;
}

/** A path's segments, decoded once. Guards and the router both work from these. Undefined if it is malformed. */
export function splitPath(path: string): string[] | undefined {
  try {
    const segments = path.replace(/\/$/, "").split("/").slice(1).map(decodeURIComponent);
    if (!segments.some((each) => /\p{Cc}/u.test(each) || each === "." || each === ".."))
      return segments;
  } catch {
    // Not valid percent-encoding.
  }
  return undefined;
}

function match({ segments }: Route, parts: string[]): Variables | undefined {
  const variables: Variables = {};
  for (const [index, segment] of segments.entries()) {
    const part =
      typeof segment === "object" && segment.isRest && index < parts.length
        ? parts.slice(index).join("/")
        : parts[index];
    if (typeof segment === "string") {
      if (part !== segment) return undefined;
    } else if (part === undefined) return segment.isOptional ? variables : undefined;
    else if (part === "" || segment.pattern?.test(part) === false) return undefined;
    else variables[segment.name] = part;
    if (typeof segment === "object" && segment.isRest) return variables;
  }
  return parts.length <= segments.length ? variables : undefined;
}

function valueFor(name: string, { controller, action, values }: Wanted): string | undefined {
  if (controller === undefined) return values[name];
  return name === "controller" ? controller : name === "action" ? action : values[name];
}

function isNeeded(segment: Route["segments"][number], wanted: Wanted): boolean {
  const value = typeof segment === "object" ? valueFor(segment.name, wanted) : undefined;
  return (
    value !== undefined && !(value === "index" && (segment as { name: string }).name === "action")
  );
}

/** The path of a route for a link; undefined if its values do not suit the route. */
function fill({ segments }: Route, wanted: Wanted): string[] | undefined {
  const parts: string[] = [];
  const lastNeeded = segments.findLastIndex((each) => isNeeded(each, wanted));
  for (let index = 0; index < segments.length; index += 1) {
    const segment = segments[index] as Route["segments"][number];
    if (typeof segment === "string") {
      parts.push(segment);
      continue;
    }
    if (segment.isOptional && index > lastNeeded) break;
    const value = valueFor(segment.name, wanted);
    if (!value || segment.pattern?.test(value) === false) return undefined;
    if (segment.isRest) parts.push(...value.split("/"));
    else parts.push(value);
  }
  return parts;
}

/** A route's path with the values as they are. Undefined if it is for other controllers or actions. */
function addressOf({ segments }: Route, values: Variables): string | undefined {
  let path = "";
  for (const segment of segments) {
    if (typeof segment === "string") {
      path += `/${segment}`;
      continue;
    }
    const value = values[segment.name] ?? (segment.isOptional ? undefined : "_");
    if (value === undefined) continue;
    const namesAction = segment.name === "controller" || segment.name === "action";
    if (namesAction && segment.pattern?.test(value) === false) return undefined;
    path += `/${segment.isRest ? value : value.replaceAll("/", "%2F")}`;
  }
  return path || "/";
}

const PLAIN = /^[\w-]*$/;

/** Encoding is slow, and nearly every segment is a plain word. */
function joinPath(parts: string[]): string {
  let path = "";
  for (const part of parts) path += `/${PLAIN.test(part) ? part : encodeURIComponent(part)}`;
  return path || "/";
}

export class Router<Controller extends Routable> {
  readonly table: Route[];
  /** By controller, then by action. */
  private readonly pageCandidates = new Map<string, Map<string, Route[]>>();
  private readonly apiCandidates = new Map<string, Map<string, Route[]>>();

  constructor(
    readonly routes: Routes,
    private readonly controllers: Map<string, Controller>,
  ) {
    this.table = routingTable(routes);
    for (const route of this.table) this.check(route);
  }

  /** What answers a request, or else the methods that its path allows. `method` is GET for HEAD. */
  resolve(method: string, parts: string[]): Destination<Controller> | { allowedMethods: string[] } {
    const allowed = new Set<string>();
    for (const route of this.table) {
      const destination = this.destinationOf(route, parts);
      if (!destination) continue;
      const methods = this.methodsOf(destination);
      if (!methods || methods.includes(method)) return destination;
      for (const each of methods) allowed.add(each);
    }
    return { allowedMethods: [...allowed] };
  }

  /** The first route that can express a link, with its path. Mappings come before the convention. */
  reverse(wanted: Wanted): { route: Route; path: string } | undefined {
    for (const route of this.candidatesFor(wanted)) {
      const parts =
        wanted.values.id === undefined || hasVariable(route, "id")
          ? fill(route, wanted)
          : undefined;
      if (parts && (route.isConvention || wanted.name || this.leadsBack(route, parts))) {
        return { route, path: joinPath(parts) };
      }
    }
    return undefined;
  }

  /** Every path that leads to an action. A variable with no value stands as `_`. */
  addresses(controller: string, action: string, values: Variables): string[] {
    const all: Variables = { ...values, controller, action };
    const paths: string[] = [];
    for (const api of [false, true]) {
      for (const route of this.candidatesFor({ controller, action, api })) {
        const path = addressOf(route, all);
        if (path !== undefined) paths.push(path, path.replace(/\/index$/, "") || "/");
      }
    }
    return paths;
  }

  /** Whether any route leads to an action. */
  reaches(wanted: Omit<Wanted, "values">): boolean {
    return this.candidatesFor(wanted).length > 0;
  }

  private candidatesFor(wanted: Omit<Wanted, "values">): Route[] {
    const { name, controller = "", action, api } = wanted;
    const isKnown = !name && this.controllers.get(controller)?.actions.has(action);
    if (!isKnown) return this.findCandidates(wanted);
    const byAction = memoize(
      api ? this.apiCandidates : this.pageCandidates,
      controller,
      () => new Map(),
    );
    return memoize(byAction, action, () => this.findCandidates(wanted));
  }

  private findCandidates({ name, controller, action, api }: Omit<Wanted, "values">): Route[] {
    const serves = (route: Route): boolean =>
      leadsToAction(route) &&
      Boolean(route.api) === api &&
      (hasVariable(route, "controller") || route.controller === controller) &&
      (hasVariable(route, "action") || (route.action ?? "index") === action);
    return this.table
      .filter((route) => (name ? route.name === name : serves(route)))
      .sort((a, b) => Number(a.isConvention ?? false) - Number(b.isConvention ?? false));
  }

  /** An id such as `create` could make a path that an earlier route takes for its own. */
  private leadsBack(route: Route, parts: string[]): boolean {
    const own = this.destinationOf(route, parts);
    const method = (own && this.methodsOf(own)?.[0]) ?? "GET";
    const first = this.table
      .map((each) => this.destinationOf(each, parts))
      .find((each) => each && (this.methodsOf(each)?.includes(method) ?? true));
    return (
      own !== undefined && first?.controller === own.controller && first?.action === own.action
    );
  }

  private destinationOf(route: Route, parts: string[]): Destination<Controller> | undefined {
    const found = match(route, parts);
    if (!found || !leadsToAction(route)) return found && { route, variables: found };
    const {
      controller: name = route.controller ?? "",
      action = route.action ?? "index",
      ...variables
    } = found;
    const controller = this.controllers.get(name);
    // A controller that serves no class has no JSON routes, unless a mapping gives it some.
    const isServed =
      controller?.actions.has(action) && (controller.entity || !route.api || !route.isConvention);
    return isServed ? { route, variables, controller, action } : undefined;
  }

  /** A route that names its methods decides; otherwise the controller's `allowedMethods` do. */
  private methodsOf({
    route,
    controller,
    action = "",
  }: Destination<Controller>): string[] | undefined {
    if (route.methods) return route.methods;
    if (!controller) return route.view ? ["GET"] : undefined;
    return Object.hasOwn(controller.allowedMethods, action)
      ? [controller.allowedMethods[action] ?? []].flat()
      : undefined;
  }

  private check(route: Route): void {
    const { path, controller: name = "" } = route;
    if (!leadsToAction(route) || hasVariable(route, "controller")) return;
    if (!name) refuseRoute(path, "it needs a controller, a view or a redirect");
    if (!this.controllers.has(name))
      refuseRoute(path, `there is no controller "${name}"`, suggest(name, this.controllers.keys()));
    const actions = this.controllers.get(name)?.actions ?? new Set<string>();
    const { action = "index" } = route;
    if (!route.isImplied && !hasVariable(route, "action") && !actions.has(action)) {
      refuseRoute(path, `${name} has no action "${action}"`, suggest(action, actions));
    }
  }
}
