import { entityOf, type Entity } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";

/** What an action, or every action of a controller, asks for in place of its permission. */
export type Guard =
  | "public"
  | "guest"
  | "user"
  | "authenticated"
  | {
      roles?: readonly string[];
      permissions?: readonly string[];
      /** One of each list is enough. */
      any?: boolean;
      /** Being remembered is not enough. */
      authenticated?: boolean;
    };

export interface ControllerType {
  new (): object;
  prototype: object;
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

export function toSiteController({
  name,
  type,
  actions,
  scaffold,
}: ControllerDefinition): SiteController {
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
