import { randomInt } from "node:crypto";
import { readdirSync } from "node:fs";
import { securityClasses } from "../../generators/security.js";
import { withRunningApp } from "../../launcher/load.js";
import { generateData, loadFaker } from "../../launcher/sample-data/index.js";
import { UsageError, UserError } from "../../model/diagnostics.js";
import type { Model } from "../../model/types.js";
import { openApp } from "../../workspace/settings.js";
import { restoreStar, selectClasses } from "../classes.js";
import type { Action } from "../command.js";
import { counted, progress, reportTable, warn } from "../reporter.js";

interface Options {
  count?: string;
  seed?: string;
}

const MAX_COUNT = 10_000;
const MAX_SEED = 2 ** 32 - 1;

function wholeNumber(flag: string, typed: string, least: number, most: number): number {
  const number = /^\d+$/.test(typed) ? Number(typed) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(`${flag} takes a whole number from ${least} to ${most}, not "${typed}"`);
}

/** None stands for all, as `*` does. */
function namedClasses(model: Model, args: string[]): string[] {
  if (model.classes.length === 0)
    throw new UserError(
      "there are no domain classes",
      "Create one: sangreal create-domain-class Race name:string",
    );
  if (args.includes("*")) return [];
  return selectClasses(model, args).map(({ name, abstract, isView }) => {
    if (abstract) throw new UserError(`${name} is abstract`, "Name a class that extends it.");
    if (isView) throw new UserError(`${name} is a view, which is only read`);
    return name;
  });
}

export const run: Action<Options> = async ({ args, options, environment = "development" }) => {
  // Before the app starts, which would already touch that database.
  if (environment !== "development" && environment !== "test")
    throw new UserError(
      `generate-data refuses the environment ${environment}, whose data may be real`,
      "It works in development and test.",
    );
  const count = wholeNumber("--count", options.count ?? "20", 1, MAX_COUNT);
  const seed = wholeNumber("--seed", options.seed ?? String(randomInt(1_000_000)), 0, MAX_SEED);
  const app = openApp();
  const faker = await loadFaker(seed);
  await withRunningApp(app, environment, [], async ({ definition: { model } }) => {
    const { security } = app.settings;
    const { made, full } = await generateData(faker, {
      classes: namedClasses(model, restoreStar(args, readdirSync("."))),
      count,
      accounts: security ? securityClasses(security) : [],
      onProgress: progress("Making row"),
    });
    for (const { entity, errors } of full)
      warn(
        `${entity.name} has run out of unique values for ${errors.map(({ field }) => field).join(", ")}`,
      );
    reportTable([...made].map(([{ name }, rows]) => [name, counted(rows, "row")]));
    const total = [...made.values()].reduce((sum, rows) => sum + rows, 0);
    console.log(
      `Added ${counted(total, "row")} to the ${environment} database, with --seed ${seed}.`,
    );
  });
};
