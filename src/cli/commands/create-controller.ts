import { planController } from "../../generators/controller.js";
import { UserError } from "../../model/diagnostics.js";
import { parseClassName } from "../../readers/field-arguments.js";
import { readModel } from "../../readers/typescript/domain.js";
import { findClass } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

export const run: Action<WriteOptions & { scaffold?: string }> = ({
  args: [given, ...actions],
  options,
}) =>
  changingApp(async ({ root, settings }, tools) => {
    const named = parseClassName(
      await required(given, "the name of the controller", "create-controller Report index"),
    );
    const scaffold =
      options.scaffold === undefined ? undefined : findClass(readModel(root), options.scaffold);
    if (scaffold?.abstract)
      throw new UserError(`${scaffold.name} is abstract, so it has no records of its own`);
    const plan = planController(named, { actions, scaffold, hasViews: settings.profile === "web" });
    if (await applyPlan(tools, plan, options)) reportNext("sangreal run-app");
  });
