import { describeClass, describeModel } from "../../model/describe.js";
import { UsageError } from "../../model/diagnostics.js";
import { toMermaid } from "../../model/diagram.js";
import { literal } from "../../model/literal.js";
import { scopedOwners } from "../../model/scopes.js";
import type { DomainClass, Model } from "../../model/types.js";
import { readModel } from "../../readers/typescript/domain.js";
import { catalogOf, openApp, type App } from "../../workspace/settings.js";
import { selectClasses } from "../classes.js";
import type { Action } from "../command.js";
import { colors, reportTable } from "../reporter.js";

interface Options {
  json?: boolean;
  diagram?: boolean;
  templateData?: boolean;
}

export const run: Action<Options> = async ({ args, options }) => {
  const app = openApp();
  const model = readModel(app.root);
  const classes = args.length > 0 ? selectClasses(model, args) : model.classes;
  if (options.templateData)
    console.log(JSON.stringify(await templateView(app, model, classes), null, 2));
  else if (options.diagram) console.log(toMermaid(model, classes));
  else if (options.json) console.log(JSON.stringify(describeModel({ classes }), null, 2));
  else if (classes.length === 0)
    console.log(
      "No domain classes yet. Create one: sangreal create-domain-class Book title:string",
    );
  else classes.forEach((owner, index) => printClass(model, owner, index === 0));
};

async function templateView(
  app: App,
  model: Model,
  [owner, ...others]: DomainClass[],
): Promise<object> {
  if (!owner || others.length > 0) {
    throw new UsageError(
      "--template-data needs one class",
      "For example: sangreal describe Race --template-data",
    );
  }
  const { templateData } = await import("../../generators/scaffolding.js");
  const { BLOCK_HELPERS, loadHelpers } = await import("../../render/helpers.js");
  return {
    variables: templateData({ model, owner, hasViews: app.settings.profile === "web" }),
    helpers: [...BLOCK_HELPERS, ...Object.keys(await loadHelpers(catalogOf(app)))],
  };
}

function scopesOf(model: Model, owner: DomainClass): string[] {
  const { path = [], to } = owner.scopedBy ?? {};
  return [
    to &&
      (path.length === 0 ? "each tenant sees only itself" : `by ${path.join(".")}, to the ${to}`),
    owner.hasScope && "by its static scope",
    ...scopedOwners(model, owner).map(({ name }) => `as its ${name} is`),
  ].filter((each) => each !== undefined);
}

function printClass(model: Model, owner: DomainClass, isFirst: boolean): void {
  const described = describeClass(owner);
  const { file } = owner.location;
  const { name, abstract, table, properties, associations } = described;
  const heading = [
    abstract && "abstract",
    colors.bold(name),
    described.extends && `extends ${described.extends}`,
  ];
  console.log(
    `${isFirst ? "" : "\n"}${heading.filter(Boolean).join(" ")}  ${colors.dim(`(${file}${table ? `, table ${table}` : ""})`)}`,
  );
  const members = [
    ...properties.map((each) => ({
      ...each,
      type: each.values ? `${each.type} ${each.values.join("|")}` : each.type,
    })),
    ...associations.map((each) => ({ ...each, type: `${each.kind} ${each.target}` })),
  ];
  const rows = members.map((each) => [
    each.name + (each.optional ? "?" : ""),
    each.type,
    literal(each.constraints).slice(2, -2),
  ]);
  reportTable(rows, "  ");
  const scopes = scopesOf(model, owner);
  if (scopes.length > 0) console.log(`  Scoped: ${scopes.join("; ")}`);
}
