import type { SourceFile } from "../../readers/typescript/source-file.js";
import { importsIn, leadingImports, usedNames } from "../../render/imports.js";
import { Draft } from "./draft.js";
import { parseScript } from "./properties.js";
import { childrenOf, descendantsOf, treeOf, type Piece } from "./tree.js";

const nameIn = ({ text }: Piece): string => /^[\p{L}\p{N}_$]*/u.exec(text)?.[0] ?? "";
const isFunction = ({ type }: Piece): boolean => /Function(Declaration|Expression)$/.test(type);

function boundBy(pattern: Piece | undefined): string[] {
  if (!pattern) return [];
  if (pattern.type === "Identifier") return [nameIn(pattern)];
  const inner = ["value0", "left0", "argument0", "parameter0"].map((name) =>
    pattern.slots.get(name),
  );
  return [...inner, ...[...pattern.lists.values()].flatMap(({ items }) => items)].flatMap(boundBy);
}

/** The names that a function declares, for each parameter and each initial value. */
function bindingsOf(scope: Piece): Map<string, string[]> {
  const parameters = [...scope.slots].filter(([name]) => name.startsWith("params"));
  const variables = descendantsOf(scope).filter(({ type }) => type === "VariableDeclarator");
  return new Map([
    ...parameters.map(([name, pattern]) => [name, boundBy(pattern)] as const),
    ...variables.map(
      ({ slots }) => [slots.get("init0")?.shape ?? "", boundBy(slots.get("id0"))] as const,
    ),
  ]);
}

/** The functions of a file, by the names of what holds them. */
function functionsOf(
  piece: Piece,
  path = "",
  found = new Map<string, Piece>(),
): Map<string, Piece> {
  if (isFunction(piece) && !found.has(path)) found.set(path, piece);
  for (const child of childrenOf(piece)) {
    const isNamed = child.list && child.key;
    functionsOf(child, isNamed ? `${path}/${child.key}` : path, found);
  }
  return found;
}

function renamesBetween(base: Piece, mine: Piece): Map<string, string> {
  const [before, after] = [bindingsOf(base), bindingsOf(mine)];
  const [oldNames, newNames] = [[...before.values()].flat(), [...after.values()].flat()];
  const renames = new Map<string, string>();
  for (const [place, names] of before) {
    const [from, ...gone] = names.filter((name) => !newNames.includes(name));
    const [to, ...come] = after.get(place)?.filter((name) => !oldNames.includes(name)) ?? [];
    // `{ race }` becoming `props` is no rename.
    const isSameForm = base.slots.get(place)?.type === mine.slots.get(place)?.type;
    if (from && to && isSameForm && gone.length + come.length === 0) renames.set(from, to);
  }
  return renames;
}

/** A generated text, with the names that the person gave to its parameters and variables. */
export function withNamesOf(mine: SourceFile, base: SourceFile, generated: SourceFile): SourceFile {
  const [own, before] = [functionsOf(treeOf(mine)), functionsOf(treeOf(base))];
  const draft = new Draft(generated.text);
  for (const [path, scope] of functionsOf(treeOf(generated))) {
    const [old, edited] = [before.get(path), own.get(path)];
    const renames = old && edited && renamesBetween(old, edited);
    if (!renames?.size) continue;
    for (const piece of descendantsOf(scope).filter(({ type }) => type === "Identifier")) {
      const [from, slots] = [nameIn(piece), piece.parent?.slots];
      const to = renames.get(from);
      const isLabel = slots?.get("key0") === piece || slots?.get("property0") === piece;
      if (!to || (isLabel && generated.text[piece.start - 1] !== "[")) continue;
      const isShorthand = slots?.get("key0")?.start === piece.start;
      const range = { start: piece.start, end: piece.start + from.length };
      draft.replace(range, [isShorthand ? `${from}: ${to}` : to]);
    }
  }
  return parseScript(generated.file, draft.result("mine")) ?? generated;
}

/** The names that a file uses, and neither declares nor imports. */
export function freeNames(source: SourceFile): string[] {
  const declared = new Set([
    ...leadingImports(source)
      .flatMap(importsIn)
      .map(({ local }) => local),
    ...descendantsOf(treeOf(source)).flatMap(({ slots }) =>
      [...slots].flatMap(([name, part]) => (/^(id|params?)\d/.test(name) ? boundBy(part) : [])),
    ),
  ]);
  return [...usedNames(source)].filter((name) => !declared.has(name));
}
