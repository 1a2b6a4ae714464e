import { join } from "node:path";
import { lineage } from "../../model/members.js";
import type { AppDefinition } from "../application.js";
import type { Settings } from "../support/settings.js";
import type { DomainType } from "../records/query-types.js";
import { entityOf, type Entity } from "../records/entity.js";
import { currentScope } from "../support/context.js";
import { checkGuards, policyOf, type Policy } from "../security/rules.js";
import type { Subject } from "../security/subject.js";
import type { Guard } from "../security/types.js";
import { DatabaseStore } from "./sessions/database-store.js";
import type { Store } from "./sessions/store.js";
import type { Controller } from "./controller.js";
import { Router } from "../routing/router.js";
import type { InterceptorType } from "./interceptor.js";

export interface ControllerType {
  new (): Controller;
  prototype: Controller;
  resource?: DomainType;
  guard?: Guard;
  /** By action, in place of `guard`. */
  guards?: Record<string, Guard>;
  /** False keeps it out of the navigation. */
  navigation?: boolean;
  allowedMethods?: Record<string, string | readonly string[]>;
}

export interface ControllerDefinition {
  name: string;
  type: ControllerType;
  actions: string[];
  /** For `static scaffold`: the controller that was rendered from the templates. */
  scaffold?: { type: ControllerType; actions: string[] };
}

export interface SiteController {
  name: string;
  type: ControllerType;
  actions: Set<string>;
  /** The class whose records it serves. */
  entity?: Entity;
  allowedMethods: NonNullable<ControllerType["allowedMethods"]>;
}

export interface Build {
  /** From the app's package.json. */
  version: string;
  commit?: string;
  /** From `BUILD_NUMBER`. */
  number?: string;
}

export interface Assets {
  folder: string;
  /** By path, such as `/styles.css`. */
  hashes: Record<string, string>;
}

export interface Site {
  build: Build;
  assets: Assets;
  settings: Settings;
  controllers: Map<string, SiteController>;
  router: Router;
  /** In the order in which they run. */
  interceptors: InterceptorType[];
  /** Where sessions are kept. */
  store: Store;
  databaseStore: DatabaseStore;
  /** Present if the app has `config/security.ts`. */
  policy?: Policy;
  /** Set only by tests: who their requests come from, until someone logs in. */
  standIn?: Subject;
}

let current: Site | undefined;

export function currentSite(): Site {
  if (!current) throw new Error("The application has not started.");
  return current;
}

export function useSite(settings: Settings, definition: AppDefinition): void {
  const {
    routes,
    build,
    assets = { folder: join(settings.root, "public"), hashes: {} },
  } = definition;
  const controllers = new Map(
    definition.controllers.map((each) => [each.name, toSiteController(each)]),
  );
  const interceptors = definition.interceptors.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const databaseStore = new DatabaseStore();
  const policy =
    definition.security && policyOf(definition.security, definition.files, settings.root);
  for (const controller of controllers.values()) checkGuards(controller, policy !== undefined);
  current = {
    interceptors,
    policy,
    store: databaseStore,
    databaseStore,
    settings,
    build,
    assets,
    controllers,
    router: new Router(routes, controllers),
  };
}

function toSiteController({ name, type, actions, scaffold }: ControllerDefinition): SiteController {
  // Read first: afterwards the scaffold's would hide those of a parent.
  const allowedMethods = { ...scaffold?.type.allowedMethods, ...type.allowedMethods };
  // With the scaffold as its parent, each action that the controller writes itself wins.
  if (scaffold) {
    Object.setPrototypeOf(scaffold.type, Object.getPrototypeOf(type) as object);
    Object.setPrototypeOf(scaffold.type.prototype, Object.getPrototypeOf(type.prototype) as object);
    Object.setPrototypeOf(type, scaffold.type);
    Object.setPrototypeOf(type.prototype, scaffold.type.prototype);
  }
  return {
    name,
    type,
    actions: new Set([...actions, ...(scaffold?.actions ?? [])]),
    entity: type.resource && entityOf(type.resource),
    allowedMethods,
  };
}

/** Where a class's records are shown: the current controller, one of the class, or of a parent. */
export function controllerFor(entity: Entity, action: string): SiteController | undefined {
  const inUse = currentScope().request?.controller;
  if (inUse?.entity === entity && inUse.actions.has(action)) return inUse;
  const all = [...currentSite().controllers.values()].filter(({ actions }) => actions.has(action));
  for (const name of lineage(entity.model, entity.name)) {
    const serving = all.filter((controller) => controller.entity?.name === name);
    const found =
      serving.find((controller) => controller === inUse) ??
      serving.find((controller) => controller.name.toLowerCase() === name.toLowerCase()) ??
      serving[0];
    if (found) return found;
  }
  return undefined;
}
