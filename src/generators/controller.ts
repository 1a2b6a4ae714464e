import { UsageError } from "../model/diagnostics.js";
import { isIdentifier, naturalName, propertyName } from "../model/names.js";
import type { DomainClass } from "../model/types.js";
import type { ClassArgument } from "../readers/field-arguments.js";
import { isReservedController, namesOf } from "./identifiers.js";
import type { Plan } from "./plan.js";

/** What every controller inherits, and so cannot be an action. */
const INHERITED = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...`bind created csv file flash json listQuery moveMember noContent notFound params prefill
  redirect reject render request session subject text then wantsJson`.split(/\s+/),
]);

export interface ControllerOptions {
  actions: string[];
  scaffold?: DomainClass;
  hasViews: boolean;
}

function checkActions(actions: string[]): void {
  for (const action of actions) {
    if (isIdentifier(action) && /^\p{L}/u.test(action) && !INHERITED.has(action)) continue;
    const cause = INHERITED.has(action)
      ? "every controller already has it"
      : "it is not a method name";
    throw new UsageError(
      `"${action}" cannot be an action: ${cause}`,
      "For example: sangreal create-controller Report index summary",
    );
  }
}

export function planController(
  { name: typed, folders }: ClassArgument,
  { actions, scaffold, hasViews }: ControllerOptions,
): Plan {
  const name = typed.replace(/(?<=.)Controller$/, "");
  if (isReservedController(name))
    throw new UsageError(
      `the application itself answers /${propertyName(name)}`,
      "Choose another name.",
    );
  checkActions(actions);
  const controllerName = propertyName(name);
  const controllerClass = `${name}Controller`;
  const path = ["app/controllers", ...folders, `${controllerClass}.ts`].join("/");
  const written = [...new Set(actions.length > 0 || scaffold ? actions : ["index"])].map(
    (action) => ({
      name: action,
      title: naturalName(action === "index" ? name : action),
      view: `${action.replace(/^./u, (first) => first.toUpperCase())}View`,
    }),
  );
  const data = {
    controllerName,
    controllerClass,
    hasViews,
    actions: written,
    scaffold: scaffold ? namesOf(scaffold) : null,
  };
  const views = written.map((action) => ({
    path: `app/views/${controllerName}/${action.name}.tsx`,
    template: "artifacts/view.tsx",
    data: { ...data, ...action },
  }));
  const files = [
    { path, template: "artifacts/Controller.ts", data },
    ...(hasViews ? views : []),
    {
      path: `test/integration/${controllerClass}.test.ts`,
      template: "artifacts/Controller.test.ts",
      data,
    },
  ];
  return { files: files.map((file) => ({ ...file, owner: name, generator: "create-controller" })) };
}
