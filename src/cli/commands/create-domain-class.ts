import { planDomainClass } from "../../generators/domain-class.js";
import { isReservedController } from "../../generators/identifiers.js";
import { parseClassName, parseFields } from "../../readers/field-arguments.js";
import { listClasses } from "../../readers/typescript/domain.js";
import type { Action, WriteOptions } from "../command.js";
import { ask, required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

export const run: Action<WriteOptions> = ({ args: [given, ...typed], options }) =>
  changingApp(async ({ root }, tools) => {
    const named = parseClassName(
      await required(given, "the name of the class", "create-domain-class Race name:string"),
    );
    const fields =
      given === undefined
        ? (await ask("Fields, such as name:string notes:Text?")).split(/\s+/).filter(Boolean)
        : typed;
    const known = listClasses(root);
    const withItself = [...known, { name: named.name, file: "", isDomain: true }];
    const plan = planDomainClass(named, parseFields(fields, withItself), known);
    const next = isReservedController(named.name)
      ? `create-controller ${named.name}Admin --scaffold`
      : "generate-all";
    if (await applyPlan(tools, plan, options)) reportNext(`sangreal ${next} ${named.name}`);
  });
