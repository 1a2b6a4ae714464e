import { existsSync } from "node:fs";
import { join } from "node:path";
import { joinPlans, type Plan } from "../generators/plan.js";
import { PARTS, planScaffolding, type Part } from "../generators/scaffolding.js";
import { securityClasses } from "../generators/security.js";
import { writeCached, writeTypes } from "../launcher/cache.js";
import { formatDiagnostic, UserError } from "../model/diagnostics.js";
import { isOnlyInline } from "../model/inline.js";
import type { DomainClass, Model } from "../model/types.js";
import { altersFile } from "../workspace/apply.js";
import { Comparison, type Change, type Tools } from "../workspace/changes.js";
import { DRAFT_CACHE, DraftCache } from "../workspace/draft-cache.js";
import { ledgerFile } from "../workspace/ledger.js";
import { reconcile } from "../workspace/reconcile.js";
import type { App } from "../workspace/settings.js";
import { Branches } from "../workspace/team/branches.js";
import { selectClasses } from "./classes.js";
import { commaSeparated, type WriteOptions } from "./command.js";
import { renameHints } from "./rename-hints.js";
import { progress, reportChanges, warn } from "./reporter.js";
import { generatedParts, orphansOf, staleWarnings } from "./staleness.js";
import { misnamedOverrides } from "./template-names.js";
import { resolveConflicts } from "./writing.js";

export interface GenerateOptions extends WriteOptions {
  exclude?: string[];
}

/** What one generation is to do. */
export interface Generation {
  model: Model;
  /** Names of classes, or `*`. */
  names: string[];
  parts: readonly Part[];
  options: GenerateOptions;
}

/** Runs one generation, inside `changingApp`. It gives no changes if it was only to show or check them. */
export async function generate(
  app: App,
  tools: Tools,
  { model, names, parts, options }: Generation,
): Promise<{ classes: DomainClass[]; changes?: Change[] }> {
  const branches = new Branches(tools);
  // A lesser command would settle the bases and leave some of their files behind.
  if (names.includes("*") && parts.length === PARTS.length) branches.openLedger();
  const classes = await chooseClasses(app, tools, model, names, options.exclude);
  const planFor = planner(app, tools, model);
  const hints = renameHints(model, tools);
  const orphans = orphansOf(tools, model);
  if (orphans.length > 0 && options.check && names.includes("*"))
    throw new UserError(
      `files remain that were generated for ${orphans.join(", ")}, no longer among the classes`,
      hints.join("\n"),
    );

  const drafts = new DraftCache(app.root, tools.renderer.catalog, [model, app.settings]);
  const plan = joinPlans(classes.map((owner) => planFor(owner, parts)));
  const compared = await new Comparison({ ...tools, drafts }, options.force).changesFor(
    plan,
    progress("Rendering file"),
  );
  const { changes: found, unplaced } = options.force
    ? { changes: compared, unplaced: [] }
    : await reconcile(tools, branches, compared);
  const unsettled = branches.clashing.map((owner) => ({
    location: { file: ledgerFile(owner) },
    message: "git left a conflict in it",
    hint: "Run the same command without --check.",
  }));
  if (options.check && unsettled.length + unplaced.length > 0) {
    reportChanges(found.filter((change) => altersFile(change) || change.verb === "conflict"));
    throw new UserError([...unsettled, ...unplaced]);
  }
  const changes = await resolveConflicts(tools, found, options);
  [...(plan.warnings ?? []), ...unplaced.map(formatDiagnostic)].forEach(warn);
  const { catalog } = tools.renderer;
  [...catalog.warnings, ...misnamedOverrides(catalog, model), ...hints].forEach(warn);
  if (!changes) return { classes };
  if (branches.clashing.length > 0)
    console.log("\nThe branches' generated files are joined. Review them, then: git add -A");
  writeCached(app.root, DRAFT_CACHE, String(drafts));
  writeTypes(app, tools.renderer, model);
  (await staleWarnings(tools, model, classes, planFor)).forEach(warn);
  return { classes, changes };
}

/** The classes to generate. `names` may hold `*`. */
export async function chooseClasses(
  app: App,
  tools: Tools,
  model: Model,
  names: string[],
  exclude?: string[],
): Promise<DomainClass[]> {
  const served = names.includes("*") ? await servedAlready(app, tools, model) : [];
  const excluded = selectClasses(model, commaSeparated(exclude));
  const named = selectClasses(
    model,
    names.filter((name) => !name.endsWith("*")),
  );
  const wantsPages = (owner: DomainClass): boolean =>
    named.includes(owner) ||
    !isOnlyInline(model, owner) ||
    generatedParts(tools, owner.name).length > 0;
  return selectClasses(model, names).filter(
    (owner) => !served.includes(owner.name) && !excluded.includes(owner) && wantsPages(owner),
  );
}

/** The classes whose pages come from security-quick-start, or from `static scaffold` under their own name. */
async function servedAlready(app: App, { ledger }: Tools, model: Model): Promise<string[]> {
  const secured: string[] = app.settings.security ? securityClasses(app.settings.security) : [];
  const hasOwnController = model.classes.some(({ name }) => {
    const path = `app/controllers/${name}Controller.ts`;
    return (
      !secured.includes(name) &&
      existsSync(join(app.root, path)) &&
      ledger.entriesOf(name).get(path)?.generator !== "controller"
    );
  });
  if (!hasOwnController) return secured;
  const { readControllers } = await import("../readers/typescript/controllers.js");
  const scaffolded = readControllers(app.root, model).flatMap(({ className, scaffold }) =>
    scaffold && className === `${scaffold}Controller` ? scaffold : [],
  );
  return [...secured, ...scaffolded];
}

export function planner(
  app: App,
  { renderer }: Tools,
  model: Model,
): (owner: DomainClass, parts: readonly Part[]) => Plan {
  const hasViews = app.settings.profile === "web";
  return (owner, parts) =>
    planScaffolding(
      { model, owner, hasViews },
      renderer.catalog.names("scaffolding", owner.name),
      parts,
    );
}
