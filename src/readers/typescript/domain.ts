import { buildModel } from "../../model/build-model.js";
import type { ClassDeclaration } from "../../model/declarations.js";
import { Diagnostics } from "../../model/diagnostics.js";
import type { Model } from "../../model/types.js";
import { listSources } from "../files.js";
import { readSecurity } from "../security.js";
import { classesIn, ClassFinder } from "./class-finder.js";
import { ClassReader } from "./read-class.js";
import { Sources } from "./sources.js";

export const DOMAIN_FOLDER = "app/domain";

function findClasses(root: string, pending = new Map<string, string>()): ClassFinder {
  const sources = new Sources(root, new Diagnostics(), pending);
  const files = new Set([...listSources(root, DOMAIN_FOLDER), ...pending.keys()]);
  const opened = [...files].flatMap((file) => sources.open(file) ?? []);
  return new ClassFinder(sources, opened.flatMap(classesIn));
}

/**
 * Reads the app's domain classes, refusing with every problem found.
 * `pending` holds the text of files as they are about to be written, and `security` the settings likewise.
 */
export function readModel(
  root: string,
  pending?: Map<string, string>,
  security = readSecurity(root),
): Model {
  const classes = findClasses(root, pending);
  const reader = new ClassReader(classes);
  const declarations: ClassDeclaration[] = [];
  for (const found of classes.met.values()) declarations.push(reader.domainClass(found));
  const model = buildModel(declarations, classes.sources.problems, security);
  classes.sources.problems.throwIfAny();
  return model;
}

export interface KnownClass {
  name: string;
  file: string;
  isDomain: boolean;
}

/** The classes under `app/domain`, passing over faults: enough to write a new class beside them. */
export function listClasses(root: string): KnownClass[] {
  const classes = findClasses(root);
  return classes.inDomain.map((found) => ({
    name: found.node.id?.name ?? "",
    file: found.source.file,
    isDomain: classes.domainClass(found) !== undefined,
  }));
}
