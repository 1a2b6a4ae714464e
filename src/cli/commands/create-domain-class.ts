import { planDomainClass } from "../../generators/domain-class.js";
import { isReservedController } from "../../generators/identifiers.js";
import type { Plan } from "../../generators/plan.js";
import { UsageError } from "../../model/diagnostics.js";
import { parseClassName, parseFields } from "../../readers/field-arguments.js";
import { listClasses, readModel } from "../../readers/typescript/domain.js";
import type { Tools } from "../../workspace/changes.js";
import type { Action, WriteOptions } from "../command.js";
import { ask, required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

interface Options extends WriteOptions {
  scopedBy?: string;
}

export const run: Action<Options> = ({ args: [given, ...typed], options }) =>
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
    const plan = planDomainClass(named, parseFields(fields, withItself), known, options.scopedBy);
    if (options.scopedBy !== undefined) checkScope(root, tools, plan, options.scopedBy);
    const next = isReservedController(named.name)
      ? `create-controller ${named.name}Admin --scaffold`
      : "generate-all";
    if (await applyPlan(tools, plan, options)) reportNext(`sangreal ${next} ${named.name}`);
  });

/** Reads the class as it would be written, so that one which is open by mistake never is. */
function checkScope(root: string, { renderer }: Tools, { files }: Plan, scopedBy: string): void {
  if (!scopedBy)
    throw new UsageError("--scoped-by needs a reference", "For example: --scoped-by company");
  const pending = new Map(
    files.map((file) => [file.path, renderer.link(file, renderer.draft(file))]),
  );
  const created = readModel(root, pending).classes.find(({ location }) =>
    pending.has(location.file),
  );
  if (created?.scopedBy) return;
  throw new UsageError(
    "the app's template artifacts/DomainClass.ts leaves out the scope",
    "Add to it: {{#if scopedBy}}static scopedBy = {{literal scopedBy}};{{/if}}",
  );
}
