import type { Model } from "../model/types.js";
import type { Tools } from "../workspace/changes.js";
import { orphansOf } from "./staleness.js";

/** Warnings about what seems to have been renamed or removed by hand. Asked before anything is written. */
export function renameHints(model: Model, tools: Tools): string[] {
  const orphans = orphansOf(tools, model);
  if (orphans.length === 0) return [];
  return [
    `files remain that were generated for ${orphans.join(", ")}, no longer among the classes. Remove them: sangreal destroy ${orphans.join(" ")}`,
  ];
}
