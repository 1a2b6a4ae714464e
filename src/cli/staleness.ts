import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { joinPlans, type Plan } from "../generators/plan.js";
import { PARTS, type Part } from "../generators/scaffolding.js";
import { UserError } from "../model/diagnostics.js";
import { lineage } from "../model/members.js";
import type { DomainClass, Model } from "../model/types.js";
import { listFiles } from "../readers/files.js";
import { decodeText } from "../readers/text.js";
import { isScript } from "../render/imports.js";
import { altersFile } from "../workspace/apply.js";
import { Comparison, type Tools } from "../workspace/changes.js";

export function generatedParts({ ledger }: Tools, owner: string): Part[] {
  const generators = new Set(
    [...ledger.entriesOf(owner).values()].map(({ generator }) => generator),
  );
  return PARTS.filter((part) => generators.has(part));
}

/** Classes that are gone, while their generated files are not. */
export function orphansOf(tools: Tools, { classes }: Model): string[] {
  const present = new Set(classes.filter(({ abstract }) => !abstract).map(({ name }) => name));
  return tools.ledger.owners.filter(
    (owner) => !present.has(owner) && generatedParts(tools, owner).length > 0,
  );
}

/** Warns of the other classes whose files depend on the ones just generated, and no longer agree with them. */
export async function staleWarnings(
  tools: Tools,
  model: Model,
  generated: DomainClass[],
  planFor: (owner: DomainClass, parts: Part[]) => Plan,
): Promise<string[]> {
  const ties = (owner: DomainClass): string[] => [
    ...lineage(model, owner.name),
    ...owner.members.flatMap((member) => (member.kind === "value" ? [] : member.target)),
  ];
  const touched = new Set(generated.flatMap(ties));
  const stale: string[] = [];
  for (const owner of model.classes) {
    if (
      owner.abstract ||
      generated.includes(owner) ||
      !ties(owner).some((name) => touched.has(name))
    )
      continue;
    try {
      const changes = await new Comparison(tools).changesFor(
        joinPlans([planFor(owner, generatedParts(tools, owner.name))]),
      );
      if (changes.some((change) => altersFile(change) || change.verb === "conflict"))
        stale.push(owner.name);
    } catch (error) {
      // Its own run will say what is wrong with it.
      if (!(error instanceof UserError)) throw error;
    }
  }
  const warning = `the files of ${stale.join(", ")} are now out of date: sangreal generate-all ${stale.join(" ")}`;
  return stale.length > 0 ? [warning] : [];
}

/** For each of the files about to go: the files that stay and import it. */
export function danglingImports(root: string, leaving: string[]): Map<string, string[]> {
  const byModule = new Map(leaving.map((path) => [path.replace(/\.tsx?$/, ".js"), path]));
  const users = new Map<string, string[]>();
  for (const folder of ["app", "config", "test"]) {
    for (const file of listFiles(join(root, folder))
      .filter(isScript)
      .map((name) => `${folder}/${name}`)) {
      if (leaving.includes(file)) continue;
      const { text } = decodeText(readFileSync(join(root, file)));
      for (const [, specifier = ""] of text.matchAll(/\bfrom ["'](\.[^"']*)["']/g)) {
        const path = byModule.get(posix.join(posix.dirname(file), specifier));
        if (path) users.set(path, [...(users.get(path) ?? []), file]);
      }
    }
  }
  return users;
}
