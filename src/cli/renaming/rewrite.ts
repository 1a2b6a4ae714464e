import { typesFile } from "../../generators/cache.js";
import type { Model } from "../../model/types.js";
import { DOMAIN_FOLDER, readModel } from "../../readers/typescript/domain.js";
import { isScript } from "../../render/imports.js";
import { CACHE_FOLDER } from "../../workspace/app.js";
import type { Tools } from "../../workspace/changes.js";
import type { Compiler } from "./compiler.js";
import type { Rename } from "./rename.js";
import { applyEdits, type Texts } from "./texts.js";

/** What every step of a rename works with. */
export interface Context extends Tools {
  compiler: Compiler;
}

/** The app at one moment of a rename. */
export interface State {
  model: Model;
  texts: Texts;
}

/** The texts, with the types that Sangreal would write for the model. */
export function withTypes({ renderer }: Tools, { model, texts }: State): Texts {
  const file = typesFile(CACHE_FOLDER, model);
  return new Map([...texts, [file.path, renderer.draft(file)]]);
}

/** The new text of the files at `paths`, still under their old paths. */
export function rewrite(context: Context, rename: Rename, state: State, paths: string[]): Texts {
  const edits = rename.editsOf(context.compiler, withTypes(context, state), paths.filter(isScript));
  const rewritten = (path: string, text: string): string => {
    if (path.endsWith(".hbs")) return rename.templateOf(path, text);
    if (!path.endsWith(".properties")) return applyEdits(text, edits.get(path) ?? []);
    return text.replace(/(?<=^[ \t]*)(?<!\\\n[ \t]*)[^\s=:#!]+/gm, (key) =>
      rename.messageKeyOf(key),
    );
  };
  return new Map(paths.map((path) => [path, rewritten(path, state.texts.get(path) ?? "")]));
}

/** Whether the model is read from this file. */
export function declaresModel({ classes }: Model, path: string): boolean {
  return (
    path.startsWith(`${DOMAIN_FOLDER}/`) ||
    classes.some(({ members }) =>
      members.some((each) => each.kind === "embedded" && each.targetFile === path),
    )
  );
}

/** The app once the `rewritten` files are in their new places. Refuses classes that cannot be read then. */
export function stateAfter({ root }: Tools, rename: Rename, state: State, rewritten: Texts): State {
  const texts = new Map(state.texts);
  const pending: Texts = new Map();
  for (const [path, text] of rewritten) {
    texts.delete(path);
    if (isScript(path) && declaresModel(state.model, path))
      pending.set(path, "").set(rename.pathOf(path), text);
  }
  for (const [path, text] of rewritten) texts.set(rename.pathOf(path), text);
  const { security } = state.model;
  const tenant = security?.tenant && rename.ownerOf(security.tenant);
  return { texts, model: readModel(root, pending, security && { ...security, tenant }) };
}
