import { UsageError } from "../../model/diagnostics.js";
import { hyphenatedName } from "../../model/names.js";
import type { Action, WriteOptions } from "../command.js";
import { GENERATORS_FOLDER, isBuiltInCommand } from "../own-generators.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

const EXAMPLE = "create-generator data-dictionary";

export const run: Action<WriteOptions> = ({ catalog, args, options }) =>
  changingApp(async (_, tools) => {
    const typed = await required(args[0], "the name of the generator", EXAMPLE);
    const name = hyphenatedName(typed);
    if (!/^[a-z][\w-]{0,59}$/i.test(typed))
      throw new UsageError(
        `"${typed}" cannot be the name of a command`,
        `For example: sangreal ${EXAMPLE}`,
      );
    if (isBuiltInCommand(catalog, name))
      throw new UsageError(`${name} is already a command`, "Choose another name.");
    const data = { name };
    const files = [
      { path: `${GENERATORS_FOLDER}/${name}.ts`, template: "artifacts/generator.ts", data },
      {
        path: `templates/generators/${name}.md.hbs`,
        template: "artifacts/generator-template",
        data,
      },
      {
        path: `test/unit/${name}.generator.test.ts`,
        template: "artifacts/generator.test.ts",
        data,
      },
    ];
    if (await applyPlan(tools, { files }, options)) reportNext(`sangreal ${name} --dry-run`);
  });
