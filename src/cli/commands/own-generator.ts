import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { GeneratedFile, Generator, GeneratorInput } from "../../generators/index.js";
import { templateData } from "../../generators/scaffolding.js";
import { importFromApp } from "../../launcher/bundle.js";
import { describeClass, describeModel } from "../../model/describe.js";
import { messageOf, UserError } from "../../model/diagnostics.js";
import { readModel } from "../../readers/typescript/domain.js";
import { findClass, restoreStar, selectClasses } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { applyPlan, changingApp } from "../writing.js";

export interface OwnGenerator {
  name: string;
  file: string;
  /** How errors name the file. */
  shownAs: string;
  summary: string;
}

async function planOf(
  root: string,
  { file, shownAs }: OwnGenerator,
  input: GeneratorInput,
): Promise<GeneratedFile[]> {
  // An app that is not installed yet can still run its generators.
  const alias = { "sangreal/generator": join(import.meta.dirname, "../../generators/index.js") };
  try {
    const { default: generator } = await importFromApp<{ default?: Generator }>(root, file, {
      alias,
    });
    const files = await generator?.plan?.(input);
    if (
      Array.isArray(files) &&
      files.every((each) => typeof each?.path === "string" && typeof each.template === "string")
    )
      return files;
    const hint =
      'For example: export default defineGenerator({ plan: () => [{ path: "docs/a.md", template: "a.md" }] });';
    throw new UserError([
      {
        location: { file: shownAs },
        message: "its plan must give a list of paths and templates",
        hint,
      },
    ]);
  } catch (error) {
    if (error instanceof UserError) throw error;
    const [, line, column] =
      /generators[\\/][^\\/:]+\.m?[jt]s:(\d+):(\d+)/.exec((error as Error).stack ?? "") ?? [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    throw new UserError([{ location: { file: shownAs, ...place }, message: messageOf(error) }]);
  }
}

/** Runs a generator of the app's own, or of a plugin. */
export function actionFor(own: OwnGenerator): Action<WriteOptions> {
  return ({ args, options }) =>
    changingApp(async ({ root, settings }, tools) => {
      const model = readModel(root);
      const planned = await planOf(root, own, {
        model: describeModel(model),
        args,
        classes: () =>
          selectClasses(model, args.length > 0 ? restoreStar(args, readdirSync(".")) : ["*"]).map(
            describeClass,
          ),
        templateData: (name) =>
          templateData({
            model,
            owner: findClass(model, name),
            hasViews: settings.profile === "web",
          }),
      });
      const files = planned.map(({ path, template, data = {}, className }) => {
        const name = className && findClass(model, className).name;
        return {
          path,
          template,
          data,
          className: name,
          owner: name ?? `generator.${own.name}`,
          generator: `generator:${own.name}`,
        };
      });
      await applyPlan(tools, { files }, options);
    });
}
