import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { applicationFile, typesFile, type Scaffolded } from "../generators/cache.js";
import type { PlannedFile } from "../generators/plan.js";
import { scaffoldingFiles } from "../generators/scaffolding.js";
import { UserError } from "../model/diagnostics.js";
import { classNamed } from "../model/members.js";
import type { Model } from "../model/types.js";
import type { Manifest } from "../package-info.js";
import { listFiles } from "../readers/files.js";
import { readBundles, type Bundles } from "../readers/messages.js";
import { readJson, readText } from "../readers/text.js";
import { classesIn } from "../readers/typescript/class-finder.js";
import { readCommands } from "../readers/typescript/commands.js";
import {
  instanceMembers,
  publicMethods,
  readControllers,
  readInterceptors,
  type ControllerDeclaration,
} from "../readers/typescript/controllers.js";
import { readModel } from "../readers/typescript/domain.js";
import { hasMailers, readJobs } from "../readers/typescript/jobs.js";
import { SourceFile } from "../readers/typescript/source-file.js";
import { relativeImport } from "../render/imports.js";
import { Renderer } from "../render/renderer.js";
import type { Build } from "../runtime/http/site.js";
import { CACHE_FOLDER } from "../workspace/app.js";
import { migrationNames, readRenames } from "../workspace/migrations.js";
import { BUILT_IN, catalogOf, type App } from "../workspace/settings.js";
import { ASSET_SOURCES, BUILT_ASSETS } from "./asset-paths.js";
import { viewsPrintTotal } from "./printed-totals.js";

export const APPLICATION_MODULE = `${CACHE_FOLDER}/application.ts`;
export const TEST_SETUP = `${CACHE_FOLDER}/test-setup.ts`;

/** Leaves an unchanged file alone, and never shows a half-written one to another command. */
export function writeCached(root: string, path: string, content: string | Uint8Array): void {
  const file = join(root, path);
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(content))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, content);
  renameSync(`${file}.${process.pid}`, file);
}

function render(app: App, renderer: Renderer, file: PlannedFile): void {
  writeCached(app.root, file.path, renderer.link(file, renderer.draft(file)));
}

/** What an editor needs to know about the classes. */
export function writeTypes(app: App, renderer: Renderer, model: Model): void {
  const file = typesFile(CACHE_FOLDER, model);
  writeCached(app.root, file.path, renderer.draft(file));
}

async function writeAssets({ root }: App): Promise<void> {
  // The bundler is loaded only for an app that has assets.
  const files = existsSync(join(root, ASSET_SOURCES))
    ? await (await import("./assets.js")).bundleAssets(root, { minify: false })
    : new Map<string, Uint8Array>();
  for (const [path, content] of files) writeCached(root, `${BUILT_ASSETS}/${path}`, content);
  for (const path of listFiles(join(root, BUILT_ASSETS))) {
    const isBeingWritten = /\.\d+$/.test(path);
    if (!files.has(path) && !isBeingWritten)
      rmSync(join(root, BUILT_ASSETS, path), { force: true });
  }
}

/** Ours fill the gaps in the app's own, so that a message added by a release is never missing. */
function messagesOf({ root }: App): Bundles {
  const ours = readBundles(BUILT_IN.folder, "app/app/i18n");
  const own = { "": {}, ...readBundles(root, "app/i18n") };
  return Object.fromEntries(
    Object.entries(own).map(([locale, bundle]) => [locale, { ...ours[locale], ...bundle }]),
  );
}

function iniFiles(root: string): Record<string, string> {
  const paths = listFiles(join(root, "config"))
    .filter((file) => file.endsWith(".ini"))
    .map((file) => `config/${file}`);
  return Object.fromEntries(paths.map((path) => [path, readText(root, path)]));
}

function buildOf(root: string): Build {
  const { version = "" } = readJson(root, "package.json") as Partial<Manifest>;
  const { GIT_COMMIT, BUILD_NUMBER } = process.env;
  const fromGit = (): string | undefined =>
    spawnSync("git", ["rev-parse", "--verify", "--quiet", "HEAD"], {
      cwd: root,
      encoding: "utf8",
    }).stdout?.trim();
  return {
    version,
    commit: GIT_COMMIT || fromGit() || undefined,
    number: BUILD_NUMBER || undefined,
  };
}

/** Ours stand in for components that the app lacks, such as those that a later release added. */
function missingComponents({ root }: App, renderer: Renderer): PlannedFile[] {
  return renderer.catalog
    .names("app")
    .filter((template) => template.startsWith("app/app/views/components/"))
    .map((template) => ({ path: template.slice("app/".length), template, data: {} }))
    .filter(({ path }) => !existsSync(join(root, path)));
}

/** Renders what `generate-all` would write. A view that the app has itself is used in place of ours. */
function renderScaffold(
  app: App,
  renderer: Renderer,
  model: Model,
  controller: ControllerDeclaration,
): Scaffolded {
  const owner = classNamed(model, controller.scaffold as string);
  const needsTotal = viewsPrintTotal(app.root, controller.name);
  const files = scaffoldingFiles(
    { model, owner, hasViews: app.settings.profile === "web", needsTotal },
    renderer.catalog.names("scaffolding", owner.name),
    ["controller", "service", "views"],
    controller.className.replace(/Controller$/, ""),
  )
    .map((file) => ({ ...file, path: renderer.pathOf(file) }))
    .filter(({ generator, path }) => generator !== "views" || !existsSync(join(app.root, path)));
  const cached = (path: string): string =>
    `${CACHE_FOLDER}/scaffolds/${controller.name}/${path.replaceAll("../", "")}`;
  const standIns = app.settings.profile === "web" ? missingComponents(app, renderer) : [];
  const rendered = [...files, ...standIns];
  const modules = new Set(rendered.map(({ path }) => path.replace(/\.tsx?$/, ".js")));
  const texts = rendered.map((file) => {
    const linkTo = (path: string): string =>
      relativeImport(cached(file.path), modules.has(path) ? cached(path) : path);
    const text = renderer.link(file, renderer.draft(file), linkTo);
    writeCached(app.root, cached(file.path), text);
    return text;
  });
  const file = cached(files[0]?.path ?? "");
  const classes = classesIn(new SourceFile(file, texts[0] ?? ""));
  for (const { name, isPrivate } of classes.flatMap(instanceMembers)) {
    const location = isPrivate && controller.members.get(name);
    const message = `the scaffold of ${controller.className} has its own ${name}`;
    if (location)
      throw new UserError([{ location, message, hint: `Rename it, or write #${name}.` }]);
  }
  return { file, actions: classes.flatMap(publicMethods) };
}

/** Writes all that the app needs to run and cannot know by itself. Every command that runs it calls this first. */
export async function writeCache(app: App): Promise<Model> {
  const { root } = app;
  const model = readModel(root);
  const controllers = readControllers(root, model);
  const renderer = await Renderer.open(catalogOf(app));
  const scaffolds = new Map(
    controllers
      .filter(({ scaffold }) => scaffold)
      .map((each) => [each, renderScaffold(app, renderer, model, each)]),
  );
  const hasBootstrap = existsSync(join(root, "app/bootstrap.ts"));
  render(
    app,
    renderer,
    applicationFile(CACHE_FOLDER, {
      model,
      controllers,
      scaffolds,
      commands: readCommands(root, model),
      interceptors: readInterceptors(root),
      jobs: readJobs(root),
      hasMail: hasMailers(root),
      messages: messagesOf(app),
      hasBootstrap,
      hasMiddleware: existsSync(join(root, "config/middleware.ts")),
      builtAssets: BUILT_ASSETS,
      // A missing file must stop the app, not open it.
      hasSecurity:
        app.settings.security !== undefined || existsSync(join(root, "config/security.ts")),
      files: iniFiles(root),
      migrations: migrationNames(root),
      renames: readRenames(root),
      build: buildOf(root),
    }),
  );
  render(app, renderer, { path: TEST_SETUP, template: "cache/test-setup.ts", data: { root } });
  writeTypes(app, renderer, model);
  await writeAssets(app);
  return model;
}
