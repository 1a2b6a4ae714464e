import { lineage } from "../../model/members.js";
import type { Entity } from "../records/entity.js";
import type { Router } from "../routing/router.js";
import { Key } from "../support/context.js";
import type { Settings } from "../support/settings.js";
import type { AccessControl } from "./access-control.js";
import type { SiteController } from "./controllers.js";
import { REQUEST } from "./request-context.js";
import type { DatabaseStore } from "./sessions/database-store.js";
import type { Store } from "./sessions/store.js";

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

/** The part of an application that answers requests. */
export interface Site {
  build: Build;
  /** Where public files are looked for, in order. */
  publicFolders: string[];
  /** In a package: a hash of each public file, by its path. */
  assetHashes: Assets["hashes"];
  settings: Settings;
  controllers: Map<string, SiteController>;
  router: Router<SiteController>;
  access: AccessControl;
  /** Where sessions are kept. */
  store: Store;
  databaseStore: DatabaseStore;
}

export const SITE = new Key<Site>();

export function currentSite(): Site {
  return SITE.get();
}

/** Where a class's records are shown: the current controller, one of the class, or of a parent. */
export function controllerFor(entity: Entity, action: string): SiteController | undefined {
  const inUse = REQUEST.find()?.controller;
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
