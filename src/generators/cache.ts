import { schemaOf } from "../model/build-schema.js";
import { typedOf } from "../model/column-values.js";
import { flatten } from "../model/members.js";
import type { Column, Rename } from "../model/schema.js";
import type { DomainClass, Member, Model } from "../model/types.js";
import { valueType } from "../model/value-types/index.js";
import type { Bundles } from "../readers/messages.js";
import type { ControllerDeclaration } from "../readers/typescript/controllers.js";
import { modulePath } from "./identifiers.js";
import type { PlannedFile } from "./plan.js";

export interface Scaffolded {
  /** The rendered controller, relative to the app. */
  file: string;
  actions: string[];
}

export interface Contents {
  model: Model;
  commands: DomainClass[];
  interceptors: { file: string; name: string }[];
  jobs?: { file: string; name: string }[];
  controllers: ControllerDeclaration[];
  scaffolds: Map<ControllerDeclaration, Scaffolded>;
  messages: Bundles;
  hasBootstrap: boolean;
  hasMiddleware: boolean;
  hasSecurity: boolean;
  hasMail: boolean;
  /** Where the bundles for the browser are, relative to the app. */
  builtAssets: string;
  files: Record<string, string>;
  /** Their names, in order. */
  migrations: string[];
  renames: Record<string, Rename>;
  build: object;
}

function embeddedClasses(members: Member[]): [file: string, name: string][] {
  return members.flatMap((member) =>
    member.kind === "embedded"
      ? [[member.targetFile, member.target] as [string, string], ...embeddedClasses(member.members)]
      : [],
  );
}

/** The module that gathers the whole app. */
export function applicationFile(folder: string, contents: Contents): PlannedFile {
  const { model, controllers, scaffolds, messages, hasBootstrap, migrations, build } = contents;
  const imports = [
    { clause: "config", path: "~/config/application.js" },
    { clause: "routes", path: "~/config/routes.js" },
    ...(contents.hasMiddleware ? [{ clause: "middleware", path: "~/config/middleware.js" }] : []),
    ...(contents.hasSecurity ? [{ clause: "security", path: "~/config/security.js" }] : []),
    ...(contents.hasMail
      ? [{ clause: "{ checkMailSettings, mailJobs }", path: "sangreal/internal/mail" }]
      : []),
    ...(hasBootstrap ? [{ clause: "bootstrap", path: "~/app/bootstrap.js" }] : []),
  ];
  const imported = (file: string, name: string): string => {
    const local = `Imported${imports.length}`;
    imports.push({
      clause: name === "*" ? `* as ${local}` : `{ ${name} as ${local} }`,
      path: modulePath(file),
    });
    return local;
  };
  const classes = new Map(
    [...model.classes, ...contents.commands]
      .flatMap(({ name, location, members }) => [
        [location.file, name] as const,
        ...embeddedClasses(members),
      ])
      .map(([file, name]) => [`${file}#${name}`, [file, name] as const]),
  );
  const data = {
    classes: [...classes].map(([key, [file, name]]) => ({ key, local: imported(file, name) })),
    controllers: controllers.map((controller) => {
      const { name, className, location, actions } = controller;
      const scaffold = scaffolds.get(controller);
      return {
        name,
        actions,
        local: imported(location.file, className),
        scaffold: scaffold
          ? { local: imported(scaffold.file, className), actions: scaffold.actions }
          : null,
      };
    }),
    interceptors: contents.interceptors.map(({ file, name }) => imported(file, name)),
    hasJobs: contents.jobs !== undefined,
    jobs: (contents.jobs ?? []).map(({ file, name }) => ({ name, local: imported(file, name) })),
    model: JSON.stringify(model),
    commands: JSON.stringify(contents.commands),
    messages: JSON.stringify(messages),
    migrations: migrations.map((name) => ({ name, local: imported(`migrations/${name}.ts`, "*") })),
    renames: JSON.stringify(contents.renames),
    build,
    files: contents.files,
    builtAssets: contents.builtAssets,
    hasMiddleware: contents.hasMiddleware,
    hasSecurity: contents.hasSecurity,
    hasMail: contents.hasMail,
    hasBootstrap,
    imports,
  };
  return { path: `${folder}/application.ts`, template: "cache/application.ts", data };
}

function columnType(column: Column): string {
  const type = valueType(typedOf(column)).rowType + (column.nullable ? " | null" : "");
  if (column.autoIncrement) return "Generated<number>";
  if (column.type === "instant") return `ColumnType<${type}, Date | ${type}, Date | ${type}>`;
  return column.default === undefined ? type : `Generated<${type}>`;
}

function idType({ key, members }: DomainClass): string {
  const [only, ...others] = key.columns;
  const isNumber = key.kind === "identity" || (others.length === 0 && only?.type === "Int");
  return isNumber && flatten(members).every(({ path }) => path !== "id") ? "number" : "string";
}

export function typesFile(folder: string, model: Model): PlannedFile {
  const data = {
    tables: schemaOf(model).map((table) => ({
      name: table.name,
      columns: table.columns.map((column) => ({
        name: column.name,
        type: columnType(column),
      })),
    })),
    ids: model.classes
      .filter((each) => each.table && each.root === each.name && !each.declaresId)
      .map((each) => ({
        className: each.name,
        path: modulePath(each.location.file).replace("~", "../.."),
        type: idType(each),
      })),
  };
  return { path: `${folder}/types.d.ts`, template: "cache/types.d.ts", data };
}
