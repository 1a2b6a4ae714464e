import type { Child } from "hono/jsx";
import { UserError } from "../../model/diagnostics.js";
import type { Link } from "./link.js";

export type View<Props> = (props: Props) => Child | Promise<Child>;

/** What an error page in `Routes.errors` is given. */
export interface ErrorProps {
  status: number;
  title: string;
  message: string;
  /** The stack trace of a fault, in development only. */
  trace?: string;
}

export interface Mapping {
  /** For links: `url({ name })`. */
  name?: string;
  /** Left out if the path has `:controller` or `:action`. The action is `index` by default. */
  controller?: string;
  action?: string;
  /** Answers with JSON, as the routes under `/api` do. */
  api?: boolean;
  /** A page that needs no controller. */
  view?: View<object>;
  /** A path or URL, which may use the variables, or an action. */
  redirect?: string | Link;
  /** Makes the `redirect` permanent. */
  permanent?: boolean;
  /** A controller whose actions are laid out under this path in the manner of REST. */
  resources?: string;
  /** Mappings under this path, which inherit its controller, constraints and `api`. */
  group?: Mappings;
  /** Patterns that the variables must match as a whole. */
  constraints?: Record<string, RegExp>;
}

/** By path, such as `/blog/:year/:month?`, `/files/*path` or `POST /hooks`. */
export type Mappings = Record<string, Mapping>;

/**
 * The default export of `config/routes.ts`.
 *
 * @example
 * export default {
 *   mappings: {
 *     "/results/:year": { controller: "race", action: "results", constraints: { year: /\d{4}/ } },
 *     "/events": { resources: "race" },
 *   },
 * } satisfies Routes;
 */
export interface Routes {
  /** The app's own URLs, by path: `/blog/:year/:month?`, `/files/*path` or `POST /hooks`. */
  mappings?: Mappings;
  /** Whether `/:controller/:action?/:id?` and `/api/:controller/:id?` apply: both, neither or one. */
  convention?: boolean | "pages" | "api";
  /** Error pages by status, with `default` for the rest. With none, errors are JSON. */
  errors?: Record<number | string, View<ErrorProps>>;
}

export type Segment =
  string | { name: string; isOptional: boolean; isRest: boolean; pattern?: RegExp };

/** One line of the routing table. */
export interface Route extends Omit<Mapping, "resources" | "group"> {
  /** Undefined for any. */
  methods?: string[];
  path: string;
  segments: Segment[];
  isConvention?: boolean;
  isOpenApi?: boolean;
  /** From `resources`, whose controller need not have every action. */
  isImplied?: boolean;
}

const API: [string, string][] = [
  ["GET ", "index"],
  ["POST ", "save"],
  ["POST /applyToSelected", "applyToSelected"],
  ["POST /import", "import"],
  ["GET /:id", "show"],
  ["GET /:id/history", "history"],
  ["PUT,PATCH /:id", "update"],
  ["DELETE /:id", "delete"],
];

/** A form can only post, and a controller may have more actions than these. */
const PAGES: [string, string | undefined][] = [
  ["GET ", "index"],
  ["POST ", "save"],
  ["/create", "create"],
  ["GET,POST /export", "export"],
  ["POST /applyToSelected", "applyToSelected"],
  ["GET,POST /import", "import"],
  ["GET /:id", "show"],
  ["POST,PUT,PATCH /:id", "update"],
  ["/:id/:action", undefined],
  ["DELETE /:id", "delete"],
  ["/:action", undefined],
];

export function refuseRoute(path: string, message: string, hint?: string): never {
  throw new UserError([
    { location: { file: "config/routes.ts" }, message: `${path}: ${message}`, hint },
  ]);
}

function segmentsOf(path: string, constraints: Mapping["constraints"] = {}): Segment[] {
  const segments = path
    .split("/")
    .filter(Boolean)
    .map((part): Segment => {
      const [, sign, name = "", mark] = /^([:*])(\w+)(\??)$/.exec(part) ?? [];
      if (!sign)
        return /[:*?]/.test(part)
          ? refuseRoute(
              path,
              `"${part}" is neither a word nor a variable`,
              "Write :name, :name? or *name.",
            )
          : part;
      const written = Object.hasOwn(constraints, name) ? constraints[name] : undefined;
      const pattern =
        written && new RegExp(`^(?:${written.source})$`, written.flags.replace(/[gmy]/g, ""));
      return { name, isOptional: mark === "?", isRest: sign === "*", pattern };
    });
  const isLast = (each: Segment | undefined): boolean =>
    typeof each === "object" && (each.isOptional || each.isRest);
  if (
    segments.some(
      (each, index) =>
        isLast(segments[index - 1]) && (typeof each === "string" || !each.isOptional),
    )
  ) {
    refuseRoute(path, "only optional variables can follow an optional one");
  }
  return segments;
}

function expand(mappings: Mappings, prefix = "", inherited: Mapping = {}): Route[] {
  return Object.entries(mappings).flatMap(([key, own]) => {
    const [, methods, written] =
      /^(?:([A-Z,]+) +)?(\/.*|)$/.exec(key) ?? refuseRoute(key, "a path starts with /");
    const path = (prefix + (written ?? "")).replace(/\/$/, "");
    const { group, resources, ...mapping } = {
      ...inherited,
      ...own,
      constraints: { ...inherited.constraints, ...own.constraints },
    };
    const { controller = resources, api, constraints } = mapping;
    const laidOut =
      resources &&
      Object.fromEntries(
        (api ? API : PAGES).map(([each, action]) => [each, { action, isImplied: true }]),
      );
    const inner = group ?? laidOut;
    if (inner)
      return expand(inner, path, { controller: resources ?? controller, api, constraints });
    return {
      ...mapping,
      methods: methods?.split(","),
      path: path || "/",
      segments: segmentsOf(path, constraints),
    };
  });
}

/** The table in the order tried. A mapping that starts with a variable gives way to the convention. */
export function routingTable({ mappings = {}, convention = true }: Routes): Route[] {
  const own = expand(mappings);
  const api = Object.fromEntries(API.map(([key, action]) => [key, { action }]));
  const conventional = expand({
    ...((convention === true || convention === "api") && {
      "/api/:controller": { api: true, group: api },
    }),
    ...((convention === true || convention === "pages") && { "/:controller/:action?/:id?": {} }),
  }).map((route) => ({ ...route, isConvention: true }));
  const isGeneral = ({ segments: [first] }: Route): boolean => typeof first === "object";
  const openApi = {
    path: "/api/openapi.json",
    segments: ["api", "openapi.json"],
    methods: ["GET"],
    isOpenApi: true,
  };
  return [
    ...own.filter((route) => !isGeneral(route)),
    openApi,
    ...conventional,
    ...own.filter(isGeneral),
  ];
}

export function hasVariable({ segments }: Route, name: string): boolean {
  return segments.some((each) => typeof each === "object" && each.name === name);
}

export function leadsToAction({ view, redirect, isOpenApi }: Route): boolean {
  return !view && !redirect && !isOpenApi;
}
