import { join } from "node:path";
import type { PlannedFile } from "../generators/plan.js";
import type { SecuritySettings } from "../generators/security.js";
import type { DatabaseKind } from "../model/databases.js";
import { UserError } from "../model/diagnostics.js";
import { PACKAGE_ROOT } from "../package-info.js";
import { readJson } from "../readers/text.js";
import { Catalog, LOCAL_TEMPLATES, type Layer } from "../render/catalog.js";
import { findAppRoot, installedPackage, SETTINGS_FILE } from "./app.js";

const FORMAT_VERSION = 1;
export const TEAM_TEMPLATES = "vendor/templates";

/** What `create-app` was told, and the plugins added since. */
export interface AppSettings {
  name: string;
  profile: "web" | "rest-api";
  database: DatabaseKind;
  /** Where the team's templates came from: a package, or a folder relative to the app. */
  templates?: string;
  plugins: string[];
  /** What `security-quick-start` was told. */
  security?: SecuritySettings;
}

export interface App {
  root: string;
  settings: AppSettings;
}

/** Reads a stored JSON file, refusing one that this release cannot understand. */
export function readVersioned<Content>(root: string, file: string, known: number): Content {
  const content = Object(readJson(root, file)) as { version?: unknown };
  if (content.version === known) return content as Content;
  const isNewer = Number(content.version) > known;
  const message = isNewer
    ? `it has format ${String(content.version)}, and this Sangreal knows only ${known}`
    : "it has no format version";
  const hint = isNewer
    ? "Run npm install, or use a newer Sangreal."
    : "Restore it from version control.";
  throw new UserError([{ location: { file }, message, hint }]);
}

export function openApp(root = findAppRoot()): App {
  if (!root) {
    throw new UserError(
      "this folder is not inside a Sangreal app",
      "Make one: sangreal create-app racetrack",
    );
  }
  const stored = readVersioned<Partial<AppSettings>>(root, SETTINGS_FILE, FORMAT_VERSION);
  return {
    root,
    settings: { name: "app", profile: "web", database: "sqlite", plugins: [], ...stored },
  };
}

export function settingsFile(settings: AppSettings): PlannedFile {
  // Laid out as Prettier would not, so the app's .prettierignore names the folder.
  const content = `${JSON.stringify({ version: FORMAT_VERSION, ...settings }, null, 2)}\n`;
  return { path: SETTINGS_FILE, content, isEdit: true };
}

function pluginFolder({ root }: App, name: string): string {
  const folder = installedPackage(root, name);
  if (folder) return folder;
  const hint = "Run npm install, or take it out of the list.";
  throw new UserError([
    { location: { file: SETTINGS_FILE }, message: `the plugin ${name} is not installed`, hint },
  ]);
}

export const BUILT_IN: Layer = {
  origin: "built-in",
  folder: join(PACKAGE_ROOT, "templates"),
  shownAs: "sangreal/templates",
};

/** The app's templates. `team` stands in for the copy in `vendor/` while that is being replaced. */
export function catalogOf(app: App, team = join(app.root, TEAM_TEMPLATES)): Catalog {
  const plugins = app.settings.plugins.toReversed().map((name) => ({
    origin: name,
    folder: join(pluginFolder(app, name), "templates"),
    shownAs: `${name}/templates`,
  }));
  return new Catalog([
    { origin: "local", folder: join(app.root, LOCAL_TEMPLATES), shownAs: LOCAL_TEMPLATES },
    { origin: "team", folder: team, shownAs: TEAM_TEMPLATES },
    ...plugins,
    BUILT_IN,
  ]);
}
