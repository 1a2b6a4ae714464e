import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Plan } from "../../generators/plan.js";
import { PARTS, type Part } from "../../generators/scaffolding.js";
import { UserError } from "../../model/diagnostics.js";
import type { DomainClass } from "../../model/types.js";
import { readModel } from "../../readers/typescript/domain.js";
import type { Tools } from "../../workspace/changes.js";
import type { App } from "../../workspace/settings.js";
import { restoreStar } from "../classes.js";
import type { Action } from "../command.js";
import { generate, planner, type GenerateOptions } from "../generation.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { changingApp } from "../writing.js";

export const run: Action<GenerateOptions> = ({ name, args, options }) =>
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
    const { classes, changes } = await generate(app, tools, { model, names, parts, options });
    if (!changes) return;
    const planFor = planner(app, tools, model);
    const whole = parts === PARTS ? [] : classes.map((owner) => planFor(owner, PARTS));
    reportNext(...nextSteps(app, classes, whole, tools));
  });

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
