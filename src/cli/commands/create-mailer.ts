import { MAIL_LIBRARIES, planMailer } from "../../generators/mailer.js";
import { joinPlans } from "../../generators/plan.js";
import { parseClassName } from "../../readers/field-arguments.js";
import type { Action, WriteOptions } from "../command.js";
import { installDependencies, planDependencies } from "../dependencies.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

export const run: Action<WriteOptions & { install: boolean }> = ({
  args: [given, ...methods],
  options,
}) =>
  changingApp(async ({ root }, tools) => {
    const named = parseClassName(
      await required(given, "the name of the mailer", "create-mailer Invoice sent"),
    );
    const plan = joinPlans([planMailer(named, methods), planDependencies(root, MAIL_LIBRARIES)]);
    if (!(await applyPlan(tools, plan, options))) return;
    const left = await installDependencies(root, MAIL_LIBRARIES, options);
    reportNext(...left, `sangreal test-app ${named.name}`);
  });
