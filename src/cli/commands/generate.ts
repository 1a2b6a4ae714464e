import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { joinPlans, type Plan } from "../../generators/plan.js";
import { PARTS, planScaffolding, type Part } from "../../generators/scaffolding.js";
import { securityClasses } from "../../generators/security.js";
import { writeCached, writeTypes } from "../../launcher/cache.js";
import { UserError } from "../../model/diagnostics.js";
import type { DomainClass, Model } from "../../model/types.js";
import { readModel } from "../../readers/typescript/domain.js";
import type { Tools } from "../../workspace/changes.js";
import { DRAFT_CACHE, DraftCache } from "../../workspace/draft-cache.js";
import type { App } from "../../workspace/settings.js";
import { restoreStar, selectClasses } from "../classes.js";
import { commaSeparated, type Action, type WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { reportNext, warn } from "../reporter.js";
import { orphansOf, staleNeighbours } from "../staleness.js";
import { misnamedOverrides } from "../template-names.js";
import { applyPlan, changingApp } from "../writing.js";

interface Options extends WriteOptions {
  exclude?: string[];
}

export const run: Action<Options> = ({ name, args, options }) =>
  changingApp(async (app, tools) => {
    const model = readModel(app.root);
    const parts = name === "generate-all" ? PARTS : [name.slice("generate-".length) as Part];
    if (parts.length === 1 && parts[0] === "views" && app.settings.profile !== "web") {
      throw new UserError("an app with the rest-api profile has no views");
    }
    const offered = model.classes.filter(({ abstract }) => !abstract).map((each) => each.name);
    const first = await required(args[0], "the domain class", `${name} ${offered[0] ?? "Race"}`, [
      ...offered,
      "*",
    ]);
    const names = restoreStar([first, ...args.slice(1)], readdirSync("."));
    const served = names.includes("*") ? await servedAlready(app, tools, model) : [];
    const excluded = selectClasses(model, commaSeparated(options.exclude));
    const classes = selectClasses(model, names).filter(
      (owner) => !served.includes(owner.name) && !excluded.includes(owner),
    );
    const planFor = planner(app, tools, model);
    const orphans = orphansOf(tools, model);
    const hint = `Remove them: sangreal destroy ${orphans.join(" ")}`;
    const leftovers = `files remain that were generated for ${orphans.join(", ")}, no longer among the classes`;
    if (orphans.length > 0 && options.check && names.includes("*"))
      throw new UserError(leftovers, hint);

    const drafts = new DraftCache(app.root, tools.renderer.catalog, [model, app.settings]);
    const changes = await applyPlan(
      { ...tools, drafts },
      joinPlans(classes.map((owner) => planFor(owner, parts))),
      options,
    );
    const { catalog } = tools.renderer;
    [...catalog.warnings, ...misnamedOverrides(catalog, model)].forEach(warn);
    if (orphans.length > 0) warn(`${leftovers}. ${hint}`);
    if (!changes) return;
    writeCached(app.root, DRAFT_CACHE, String(drafts));
    writeTypes(app, tools.renderer, model);
    const stale = await staleNeighbours(tools, model, classes, planFor);
    if (stale.length > 0)
      warn(
        `the files of ${stale.join(", ")} are now out of date: sangreal generate-all ${stale.join(" ")}`,
      );
    reportNext(
      ...nextSteps(
        app,
        classes,
        parts === PARTS ? [] : classes.map((owner) => planFor(owner, PARTS)),
        tools,
      ),
    );
  });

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
  const { readControllers } = await import("../../readers/typescript/controllers.js");
  const scaffolded = readControllers(app.root, model).flatMap(({ className, scaffold }) =>
    scaffold && className === `${scaffold}Controller` ? scaffold : [],
  );
  return [...secured, ...scaffolded];
}

function planner(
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

/** One part cannot run without the others, so those that were never generated come first. */
function nextSteps(
  { root }: App,
  classes: DomainClass[],
  whole: Plan[],
  { ledger }: Tools,
): string[] {
  if (classes.length === 0) return ["sangreal create-domain-class Book title:string"];
  const missing = whole
    .flatMap(({ files }) => files)
    .filter(
      ({ generator }) =>
        generator === "service" || generator === "controller" || generator === "views",
    )
    .filter(
      ({ path, owner = "" }) => !existsSync(join(root, path)) && !ledger.entriesOf(owner).has(path),
    )
    .map(({ generator, owner }) => `sangreal generate-${generator} ${owner}`);
  return missing.length > 0 ? [...new Set(missing)] : ["sangreal test-app", "sangreal run-app"];
}
