import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { checkAppName } from "../../generators/application.js";
import { joinPlans, type Plan } from "../../generators/plan.js";
import { npm, run as runProgram } from "../../launcher/tools.js";
import { DATABASES, type DatabaseKind } from "../../model/databases.js";
import { messageOf, UsageError, UserError } from "../../model/diagnostics.js";
import { isReservedOnWindows } from "../../model/names.js";
import { Formatter } from "../../render/formatter.js";
import { findAppRoot, SETTINGS_FILE, STATE_FOLDER } from "../../workspace/app.js";
import type { Tools } from "../../workspace/changes.js";
import { lockfileFor } from "../../workspace/lockfile.js";
import { catalogOf, type AppSettings } from "../../workspace/settings.js";
import { packSelf } from "../../workspace/tarball.js";
import { rollBack } from "../../workspace/transaction.js";
import type { Action, WriteOptions } from "../command.js";
import { choose, required } from "../prompts.js";
import { reportNext, shellWord, warn } from "../reporter.js";
import { planSkeleton } from "../skeleton.js";
import { applyPlan, toolsFor } from "../writing.js";

interface Options extends WriteOptions {
  profile?: AppSettings["profile"];
  database?: AppSettings["database"];
  templates?: string;
  inplace?: boolean;
  install: boolean;
  git: boolean;
}

const HARMLESS = [".git", ".DS_Store", STATE_FOLDER];

export const run: Action<Options> = async ({ args, options }) => {
  const given = args[0] ?? (options.inplace ? "." : undefined);
  const typed = await required(given, "the name of the app", "create-app racetrack");
  const root = resolve(options.inplace ? "." : typed);
  const name = basename(resolve(typed));
  checkAppName(name);
  if (isReservedOnWindows(name))
    throw new UsageError(`Windows allows no folder named ${name}`, "Choose another name.");
  refuseIfInUse(root, options);
  const outer = findAppRoot(dirname(root));
  if (outer)
    warn(`${name} will lie inside the app ${basename(outer)}, whose checks will take in its files`);
  const profile = options.profile ?? (given === undefined ? await askProfile() : "web");
  const database = options.database ?? (given === undefined ? await askDatabase() : "sqlite");
  if (!(await writeApp(root, { name, profile, database, plugins: [] }, options))) return 0;

  if (options.git) await startRepository(root);
  if (options.install) console.log("\nInstalling packages with npm…");
  const isInstalled = options.install && (await npm(root, ["install"]).catch(() => 1)) === 0;
  const folder = relative(".", root);
  reportNext(
    ...(folder ? [`cd ${shellWord(folder)}`] : []),
    ...(isInstalled ? [] : ["npm install"]),
    ...(DATABASES[database].port === null
      ? []
      : ["docker compose up -d database  (or set DATABASE_URL)"]),
    "sangreal create-domain-class Book title:string",
    "sangreal generate-all Book",
    "sangreal run-app",
  );
  if (options.install && !isInstalled)
    throw new UserError(
      "the app was created, but npm install failed",
      "Run it again inside the app.",
    );
  return 0;
};

function askProfile(): Promise<AppSettings["profile"]> {
  return choose("Kind of app:", [
    { name: "Pages and JSON (web)", value: "web" },
    { name: "JSON only (rest-api)", value: "rest-api" },
  ]);
}

function askDatabase(): Promise<DatabaseKind> {
  const kinds = Object.keys(DATABASES) as DatabaseKind[];
  return choose(
    "Database:",
    kinds.map((value) => ({ name: DATABASES[value].choice, value })),
  );
}

function refuseIfInUse(root: string, { force }: Options): void {
  if (!existsSync(root)) return;
  const shown = relative(".", root) || "this folder";
  if (!statSync(root).isDirectory())
    throw new UserError(`${shown} is a file`, "Choose another name.");
  rollBack(root);
  if (
    force ||
    (readdirSync(root).every((name) => HARMLESS.includes(name)) &&
      !existsSync(join(root, SETTINGS_FILE)))
  )
    return;
  throw new UserError(
    `${shown} is not empty`,
    "Choose another name, or add --force to write into it.",
  );
}

/** What a template will write to a JSON file, unless it is switched off. */
function renderedJson({ renderer }: Tools, { files }: Plan, path: string): object | undefined {
  const file = files.find((each) => each.path === path);
  const text = file && renderer.draft(file).trim();
  if (!text) return undefined;
  try {
    return JSON.parse(text) as object;
  } catch (error) {
    const location = { file: renderer.templateOf(file).file };
    throw new UserError([{ location, message: messageOf(error) }]);
  }
}

async function writeApp(root: string, settings: AppSettings, options: Options): Promise<boolean> {
  const isNew = !existsSync(root);
  const team = options.templates
    ? await (
        await import("../../workspace/team-templates.js")
      ).openTeamTemplates(options.templates, ".", root)
    : undefined;
  try {
    const catalog = catalogOf({ root, settings }, team?.folder);
    const tools = await toolsFor(root, catalog);
    const tarball = await packSelf(root);
    const skeleton = planSkeleton(settings, catalog, tarball, team);
    const manifest = renderedJson(tools, skeleton, "package.json");
    const lockfiles = manifest ? [lockfileFor(manifest, tarball)] : [];
    const plan = joinPlans([skeleton, { files: [...(team?.assets ?? []), ...lockfiles] }]);
    // The app's Prettier settings are not on the disk yet, and those of a parent folder are not its own.
    const formatter = new Formatter(root, renderedJson(tools, plan, ".prettierrc.json") ?? {});
    return (await applyPlan({ ...tools, formatter }, plan, options)) !== undefined;
  } catch (error) {
    if (isNew) rmSync(root, { recursive: true, force: true });
    throw error;
  } finally {
    team?.close();
  }
}

async function startRepository(root: string): Promise<void> {
  const git = (...args: string[]): Promise<number | undefined> =>
    runProgram("git", args, { cwd: root, stdio: "ignore" }).catch(() => undefined);
  // It exits with 1 only inside a work tree that does not ignore the file.
  if ((await git("check-ignore", "--quiet", "package.json")) === 1) return;
  if ((await git("init", "--quiet")) !== 0)
    warn("git init failed, so the app is not in a repository");
}
