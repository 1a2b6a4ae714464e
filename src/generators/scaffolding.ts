import { UserError, type Diagnostic } from "../model/diagnostics.js";
import { classNamed, flatten, isInForm, isScope, needsValue, topOf } from "../model/members.js";
import { isReservedOnWindows } from "../model/names.js";
import type { DomainClass } from "../model/types.js";
import { classData, type ClassData, type Subject } from "./class-data.js";
import { isReservedController } from "./identifiers.js";
import type { Plan, PlannedFile } from "./plan.js";
import { fixturesNeededBy } from "./tests/fixture.js";
import { testData, type TestData } from "./tests/index.js";
import { isolationTests, type IsolationTests } from "./tests/isolation.js";
import { rowTests, type RowTests } from "./tests/rows.js";

export const PARTS = ["service", "controller", "views", "tests", "extras"] as const;
export type Part = (typeof PARTS)[number];

const GROUP = "scaffolding/";

type TemplateData = ClassData & {
  tests: TestData;
  isolation: IsolationTests | null;
  rowTests: RowTests | null;
};

export interface ScaffoldedFile extends PlannedFile {
  /** Why the file must not be written, unless the app already has generated files for its class. */
  refusalIfNew?: Diagnostic;
}

type Destination = [part: Part, path: string | false];

/** A database view has only a list, so it takes the first of these templates in place of the second. */
const READ_ONLY = /^(ReadOnly(Controller|Service)|tests\/read-only\.test)\.ts$/;
const WRITABLE =
  /^((Rest)?Controller|Service|tests\/(domain|pages|api|import)\.test|views\/(show|create|edit|import|delete|form))\.tsx?$/;

/** Where a template under `scaffolding/` goes; `false` if this kind of app has no use for it. */
function destinationOf(name: string, data: TemplateData): Destination {
  const { className, controllerClass, controllerName, hasViews } = data;
  const controller = `app/controllers/${controllerClass}.ts`;
  const service = `app/services/${className}Service.ts`;
  const known: Record<string, Destination> = {
    "Service.ts": ["service", service],
    "ReadOnlyService.ts": ["service", service],
    "ReadOnlyController.ts": ["controller", controller],
    "tests/read-only.test.ts": ["tests", `test/integration/${controllerClass}.test.ts`],
    "Controller.ts": ["controller", hasViews && controller],
    "RestController.ts": ["controller", !hasViews && controller],
    "tests/fixture.ts": ["tests", `test/fixtures/${className}.ts`],
    "tests/domain.test.ts": ["tests", `test/unit/${className}.test.ts`],
    "tests/pages.test.ts": ["tests", hasViews && `test/integration/${controllerClass}.test.ts`],
    "tests/api.test.ts": ["tests", `test/integration/${controllerClass}.api.test.ts`],
    "views/history.tsx": [
      "views",
      hasViews && data.isAuditable && `app/views/${controllerName}/history.tsx`,
    ],
    "tests/history.test.ts": [
      "tests",
      data.isAuditable && `test/integration/${controllerClass}.history.test.ts`,
    ],
    "tests/rows.test.ts": [
      "tests",
      data.rowTests !== null && `test/integration/${controllerClass}.rows.test.ts`,
    ],
    "tests/import.test.ts": ["tests", `test/integration/${controllerClass}.import.test.ts`],
    "tests/scope.test.ts": [
      "tests",
      data.isolation !== null && `test/integration/${controllerClass}.scope.test.ts`,
    ],
  };
  if (Object.hasOwn(known, name)) return known[name] as Destination;
  const inner = name.slice(name.indexOf("/") + 1);
  if (name.startsWith("views/"))
    return ["views", hasViews && `app/views/${controllerName}/${inner}`];
  if (name.startsWith("tests/")) return ["tests", `test/integration/${className}.${inner}`];
  return ["extras", `app/generated/${controllerName}/${name}`];
}

/** All that a template under `scaffolding/` sees. Sample values are worked out only if one asks. */
export function templateData(subject: Subject, controller?: string): TemplateData {
  let tests: TestData | undefined;
  return {
    ...classData(subject, controller),
    isolation: isolationTests(subject.model, subject.owner),
    rowTests: rowTests(subject),
    get tests() {
      return (tests ??= testData(subject));
    },
  };
}

/** `templates` names those in force under `scaffolding/`, a person's own included. */
export function scaffoldingFiles(
  subject: Subject,
  templates: string[],
  parts: readonly Part[],
  controller?: string,
): PlannedFile[] {
  const data = templateData(subject, controller);
  const { className } = data;
  const unsuited = data.isReadOnly ? WRITABLE : READ_ONLY;
  const suited = templates.filter((template) => !unsuited.test(template.slice(GROUP.length)));
  return parts.flatMap((part) =>
    suited.flatMap((template) => {
      const [generator, path] = destinationOf(template.slice(GROUP.length), data);
      return path && generator === part
        ? [{ path, template, data, className, owner: className, generator }]
        : [];
    }),
  );
}

export function planScaffolding(
  subject: Subject,
  templates: string[],
  parts: readonly Part[],
): Plan {
  const { owner, hasViews } = subject;
  refuseIfUnfit(owner);
  // The tests cannot run without the fixtures of the classes that this one refers to.
  const fixtures = (parts.includes("tests") ? suppliersOf(subject) : [])
    .flatMap((other) =>
      scaffoldingFiles({ ...subject, owner: other }, [`${GROUP}tests/fixture.ts`], ["tests"]),
    )
    .map((file) => ({ ...file, generator: "fixture", ifAbsent: true }));
  return {
    files: [...scaffoldingFiles(subject, templates, parts), ...fixtures].map((file) =>
      guarded(file, classNamed(subject.model, file.className ?? owner.name)),
    ),
    complete: parts.map((generator) => ({ owner: owner.name, generator })),
    warnings: hasViews && parts.includes("views") && !owner.isView ? unfillable(owner) : [],
  };
}

function guarded(file: PlannedFile, { name, location }: DomainClass): ScaffoldedFile {
  if (!isReservedOnWindows(name)) return file;
  const message = `Windows allows no file or folder named ${name}`;
  const hint = `Choose another name for the class, such as ${name}Record.`;
  return { ...file, refusalIfNew: { location, message, hint } };
}

function suppliersOf(subject: Subject): DomainClass[] {
  const { model, owner } = subject;
  const holders = [isolationTests(model, owner), rowTests(subject)]
    .flatMap((tests) => tests?.suppliers ?? [])
    .map(({ className }) => classNamed(model, className));
  const needed = [owner, ...holders].flatMap((each) => [each, ...fixturesNeededBy(model, each)]);
  return [...new Set(needed)].filter((each) => each !== owner);
}

function refuseIfUnfit({ name, abstract, location }: DomainClass): void {
  if (abstract) {
    const hint = "Generate the classes that extend it.";
    throw new UserError([
      { location, message: `${name} is abstract, so it has no records of its own`, hint },
    ]);
  }
  if (isReservedController(name)) {
    const message = `${name} cannot have pages: the application itself answers /${name.toLowerCase()}`;
    const hint = `Rename the class, or: sangreal create-controller ${name}Admin --scaffold ${name}`;
    throw new UserError([{ location, message, hint }]);
  }
}

function unfillable(owner: DomainClass): string[] {
  return flatten(owner.members.filter(({ optional }) => !optional))
    .filter((member) => needsValue(member) && !isInForm(member) && !isScope(member))
    .filter(({ path }) => !owner.hooks.beforeValidate?.includes(topOf(path)))
    .map(
      ({ path }) =>
        `${owner.name}.${path} is required but not in the form: give it a default, or set it in the controller`,
    );
}
