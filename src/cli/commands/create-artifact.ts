import { planArtifact, stemOf, type ArtifactKind } from "../../generators/artifacts.js";
import { declarationsOf } from "../../generators/domain-class.js";
import { namesOf } from "../../generators/identifiers.js";
import { UserError, UsageError } from "../../model/diagnostics.js";
import { propertyName } from "../../model/names.js";
import { parseClassName, parseFields } from "../../readers/field-arguments.js";
import { readControllers } from "../../readers/typescript/controllers.js";
import { listClasses, readModel } from "../../readers/typescript/domain.js";
import type { App } from "../../workspace/settings.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

/** The domain class and the controller that share the artifact's name, for its template to start from. */
function namesakes({ root, settings }: App, stem: string): object {
  const model = readModel(root);
  const owner = model.classes.find(({ name, abstract }) => name === stem && !abstract);
  const controller = readControllers(root, model).find(
    ({ name, actions, scaffold }) =>
      name === propertyName(stem) && (scaffold || actions.includes("index")),
  );
  return {
    domain: owner ? namesOf(owner) : null,
    controllerName: controller?.name ?? null,
    hasViews: settings.profile === "web",
  };
}

function commandData({ root }: App, stem: string, typed: string[]): object {
  const known = listClasses(root);
  const fields = parseFields(typed.length > 0 ? typed : ["name"], known);
  const unfit = fields.find(
    ({ type }) =>
      type.kind !== "value" &&
      (type.kind !== "reference" || !known.some(({ name }) => name === type.target)),
  );
  if (unfit)
    throw new UsageError(
      `a command cannot have ${unfit.name}`,
      "It holds values and references: email:string race:Race",
    );
  const requiredNames = fields
    .filter(({ optional, initial }) => !optional && initial === undefined)
    .map(({ name }) => name);
  return { ...declarationsOf(fields, `${stem}Command`, "", known), requiredNames };
}

export const run: Action<WriteOptions> = ({ name: command, args: [given, ...fields], options }) =>
  changingApp(async (app, tools) => {
    const kind = command.slice("create-".length).replace("filters", "interceptor") as ArtifactKind;
    if (app.settings.profile !== "web" && (kind === "taglib" || kind === "functional-test")) {
      throw new UserError("an app with the rest-api profile has no views");
    }
    const named = parseClassName(await required(given, "the name", `${command} Billing`));
    const stem = stemOf(kind, named.name);
    const plan = planArtifact(
      kind,
      named,
      kind === "command" ? commandData(app, stem, fields) : namesakes(app, stem),
    );
    if (await applyPlan(tools, plan, options)) reportNext(`sangreal test-app ${stem}`);
  });
