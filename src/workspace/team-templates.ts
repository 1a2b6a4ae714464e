import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import spawn from "cross-spawn";
import fs from "fs-extra";
import { parseTarGzip } from "nanotar";
import type { Plan, PlannedFile } from "../generators/plan.js";
import { UserError } from "../model/diagnostics.js";
import { listFiles } from "../readers/files.js";
import { readText } from "../readers/text.js";
import { suffixWarning, TEMPLATE_SUFFIX } from "../render/catalog.js";
import { isInsideApp } from "./paths.js";
import { BUILT_IN, TEAM_TEMPLATES } from "./settings.js";

const TEAM_OWNER = "_team";

export interface TeamTemplates {
  /** How the app remembers where they came from. */
  source: string;
  folder: string;
  /** A copy for `vendor/`, so that every clone of the app has them. */
  plan: Plan;
  /** The files under `app/` that are no templates, such as a logo, by their path in a new app. */
  assets: PlannedFile[];
  /** Removes what was downloaded. */
  close(): void;
}

/** Fetches an npm package without running any of its scripts. */
async function download(specifier: string, into: string): Promise<string> {
  const args = [
    "pack",
    "--ignore-scripts",
    "--loglevel=error",
    "--pack-destination",
    into,
    "--",
    specifier,
  ];
  const { status, stderr } = spawn.sync("npm", args, {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [tarball] = readdirSync(into);
  if (status !== 0 || !tarball) {
    throw new UserError(
      `"${specifier}" is neither a folder nor a package that npm can fetch`,
      stderr?.split("\n")[0],
    );
  }
  for (const { name, type, data = new Uint8Array() } of await parseTarGzip(
    readFileSync(join(into, tarball)),
  )) {
    const path = name.replace(/^[^/]*/, "package");
    if (type === "file" && isInsideApp(into, path)) fs.outputFileSync(join(into, path), data);
  }
  return join(into, "package");
}

/** `source` is a package, or a path from the folder `from`. */
export async function openTeamTemplates(
  source: string,
  from: string,
  root: string,
): Promise<TeamTemplates> {
  const path = resolve(from, source);
  const local = statSync(path, { throwIfNoEntry: false });
  if (!local && /^[./\\]|^\w:/.test(source))
    throw new UserError(`the templates at ${source} cannot be found`);
  const scratch = mkdtempSync(join(tmpdir(), "sangreal-"));
  const close = (): void => rmSync(scratch, { recursive: true, force: true });
  try {
    const top = local?.isDirectory() ? path : await download(local ? path : source, scratch);
    const folder = existsSync(join(top, "templates")) ? join(top, "templates") : top;
    const all = listFiles(folder);
    const names = all.filter((name) => name.endsWith(TEMPLATE_SUFFIX) || name === "helpers.js");
    const isAsset = (name: string): boolean =>
      name.startsWith("app/") &&
      !names.includes(name) &&
      !existsSync(join(BUILT_IN.folder, name + TEMPLATE_SUFFIX));
    const assets = all.filter(isAsset).map((name) => ({
      path: name.slice("app/".length),
      content: readFileSync(join(folder, name)),
      ifAbsent: true,
    }));
    const warnings = all
      .filter((name) => !isAsset(name))
      .flatMap((name) => suffixWarning(name, source));
    if (names.length === 0)
      throw new UserError(
        `${source} holds no templates`,
        "Their names end in .hbs, as in sangreal list-templates.",
      );
    const files = names.map((name) => ({
      path: `${TEAM_TEMPLATES}/${name}`,
      content: readText(folder, name),
      owner: TEAM_OWNER,
      generator: "team",
    }));
    const way = relative(root, path).replaceAll("\\", "/");
    return {
      source: local ? way.replace(/^(?!\.\.?\/|\w:)/, "./") : source,
      folder,
      plan: { files, complete: [{ owner: TEAM_OWNER, generator: "team" }], warnings },
      assets,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
