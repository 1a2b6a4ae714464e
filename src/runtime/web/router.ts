import type { Child } from "hono/jsx";
import { HttpError } from "./http-error.js";
import type { SiteController } from "./site.js";

export type View<Props> = (props: Props) => Child | Promise<Child>;

export interface ErrorProps {
  status: number;
  title: string;
  message: string;
  /** The stack trace of a fault, in development only. */
  trace?: string;
}

/** The default export of `config/routes.ts`. */
export interface Routes {
  /** By path. These come before `/:controller/:action?/:id?`. */
  mappings?: Record<string, { name?: string; view: View<object> }>;
  /** Error pages by status, with `default` for the rest. */
  errors?: Record<number | string, View<ErrorProps>>;
}

export type Destination =
  | { view: View<object> }
  | { controller: SiteController; action: string; variables: Record<string, string> };

const COLLECTION_ACTIONS: Record<string, string> = { GET: "index", POST: "save" };
const RECORD_ACTIONS: Record<string, string> = {
  GET: "show",
  PUT: "update",
  PATCH: "update",
  DELETE: "delete",
};

export function isApiPath(path: string): boolean {
  return /^\/api(\/|$)/.test(path);
}

function segmentsOf(path: string): string[] {
  try {
    return path.replace(/\/$/, "").split("/").slice(1).map(decodeURIComponent);
  } catch {
    throw new HttpError(400);
  }
}

function refuseMethod(allowed: readonly string[]): never {
  throw new HttpError(405, undefined, { Allow: allowed.join(", ") });
}

export class Router {
  constructor(
    readonly routes: Routes,
    private readonly controllers: Map<string, SiteController>,
  ) {}

  /** What answers a request. `method` is GET for a HEAD request. */
  resolve(method: string, path: string): Destination {
    const segments = segmentsOf(path);
    const mapped = this.routes.mappings?.[`/${segments.join("/")}`];
    if (mapped) return method === "GET" ? mapped : refuseMethod(["GET"]);
    const destination = isApiPath(path) ? this.api(method, segments) : this.page(method, segments);
    if (!destination) throw new HttpError(404);
    return destination;
  }

  pathNamed(name: string): string | undefined {
    return Object.entries(this.routes.mappings ?? {}).find(([, each]) => each.name === name)?.[0];
  }

  private page(
    method: string,
    [name = "", action = "index", id, ...rest]: string[],
  ): Destination | undefined {
    const controller = this.controllers.get(name);
    if (!controller?.actions.has(action) || rest.length > 0) return undefined;
    const { allowedMethods } = controller;
    const allowed = Object.hasOwn(allowedMethods, action)
      ? [allowedMethods[action] ?? []].flat()
      : [method];
    if (!allowed.includes(method)) refuseMethod(allowed);
    return { controller, action, variables: id === undefined ? {} : { id } };
  }

  private api(method: string, [, name = "", id, ...rest]: string[]): Destination | undefined {
    const controller = this.controllers.get(name);
    if (!controller?.entity || rest.length > 0) return undefined;
    const offered = Object.entries(id === undefined ? COLLECTION_ACTIONS : RECORD_ACTIONS).filter(
      ([, action]) => controller.actions.has(action),
    );
    const action = offered.find(([verb]) => verb === method)?.[1];
    if (offered.length === 0) return undefined;
    if (!action) refuseMethod(offered.map(([verb]) => verb));
    return { controller, action, variables: id === undefined ? {} : { id } };
  }
}
