import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TEMPLATE_SUFFIX, type Catalog } from "../render/catalog.js";
import { BUILT_IN } from "../workspace/settings.js";

export const PRETTIER_SETTINGS =
  /^(\.prettierrc|prettier\.config\.|\.editorconfig$|package\.json$)/;

const MAX_SAVING_MS = 250;

/** The files of the app that may say how the given ones are formatted. */
export function styleFilesFor(root: string, paths: Iterable<string>): string[] {
  const folders = new Set([".", ...[...paths].map(dirname)]);
  for (const folder of folders) folders.add(dirname(folder));
  return [...folders]
    .map((folder) => join(root, folder))
    .filter(existsSync)
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => PRETTIER_SETTINGS.test(name))
        .map((name) => join(folder, name)),
    )
    .sort();
}

/** The files and texts of the templates that are not ours, and so may be edited. */
export function editableTemplates(catalog: Catalog): Map<string, string> {
  const inForce = catalog.names().flatMap((name) => catalog.find(name) ?? []);
  return new Map(
    inForce
      .filter(({ layer }) => layer !== BUILT_IN)
      .map(({ layer, name, text }) => [join(layer.folder, name + TEMPLATE_SUFFIX), text()]),
  );
}

export function contentsOf(files: string[]): string {
  return JSON.stringify(
    files.filter(existsSync).map((file) => [file, readFileSync(file, "latin1")]),
  );
}

export function hasContent(file: string): boolean {
  return Boolean(statSync(file, { throwIfNoEntry: false })?.size);
}

/** Many editors empty a file or move it away before they write it. One that stays so was meant to. */
export async function whileHalfSaved(files: string[]): Promise<void> {
  const deadline = Date.now() + MAX_SAVING_MS;
  while (!files.every(hasContent) && Date.now() < deadline) await sleep(5);
}
