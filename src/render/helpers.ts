import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { messageOf, UserError } from "../model/diagnostics.js";
import { literal } from "../model/literal.js";
import { capitalize, hyphenatedName, naturalName, propertyName } from "../model/names.js";
import type { Catalog } from "./catalog.js";

export type Helpers = Record<string, (...args: never[]) => unknown>;

export const BLOCK_HELPERS = ["if", "unless", "each", "with", "lookup"];

/** Part of the template contract: see docs/templates.md. */
const OURS: Helpers = {
  literal: (value: unknown) => literal(value),
  eq: (a: unknown, b: unknown) => a === b,
  capitalize: (name: string) => capitalize(name),
  propertyName: (name: string) => propertyName(name),
  naturalName: (name: string) => naturalName(name),
  hyphenatedName: (name: string) => hyphenatedName(name),
};

/** Ours, then every function that a layer's `helpers.js` exports. */
export async function loadHelpers({ helperFiles }: Catalog): Promise<Helpers> {
  const helpers = { ...OURS };
  for (const { path, file } of helperFiles) {
    try {
      // The query lets a long-running command see the file again after an edit.
      const { default: grouped, ...named } = (await import(
        `${pathToFileURL(path).href}?${statSync(path).mtimeMs}`
      )) as Helpers;
      for (const [name, helper] of Object.entries({ ...grouped, ...named })) {
        if (typeof helper === "function") helpers[name] = helper as Helpers[string];
      }
    } catch (error) {
      const hint = "For example: export const shout = (text) => text.toUpperCase();";
      const line = /helpers\.js[^:]*:(\d+)/.exec((error as Error).stack ?? "")?.[1];
      const location = { file, line: line ? Number(line) : undefined };
      throw new UserError([{ location, message: messageOf(error), hint }]);
    }
  }
  return helpers;
}
