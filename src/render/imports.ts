import { posix } from "node:path";
import type { ImportDeclaration, Node } from "oxc-parser";
import { literal } from "../model/literal.js";
import { walk, type SourceFile } from "../readers/typescript/source-file.js";

/** One name that a file imports. */
export interface Import {
  source: string;
  /** `default` and `*` included. */
  imported: string;
  local: string;
  isType: boolean;
}

export function isScript(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path);
}

/** The import declarations that open a file. */
export function leadingImports({ program }: SourceFile): ImportDeclaration[] {
  const end = program.body.findIndex(({ type }) => type !== "ImportDeclaration");
  return program.body.slice(0, end < 0 ? undefined : end) as ImportDeclaration[];
}

export function importsIn({ source, specifiers, importKind }: ImportDeclaration): Import[] {
  return specifiers.map((each) => ({
    source: source.value,
    imported:
      each.type === "ImportSpecifier"
        ? each.imported.type === "Identifier"
          ? each.imported.name
          : each.imported.value
        : each.type === "ImportDefaultSpecifier"
          ? "default"
          : "*",
    local: each.local.name,
    isType: importKind === "type" || ("importKind" in each && each.importKind === "type"),
  }));
}

/** One declaration for names from one source. */
function importStatement(imports: Import[]): string {
  const [first] = imports;
  if (!first) return "";
  const allTypes = imports.every(({ isType }) => isType);
  const isWhole = ({ imported }: Import): boolean => imported === "default" || imported === "*";
  const named = imports
    .filter((each) => !isWhole(each))
    .map(({ imported, local, isType }) => {
      const kind = isType && !allTypes ? "type " : "";
      return kind + (imported === local ? local : `${imported} as ${local}`);
    });
  const parts = [
    ...imports
      .filter(isWhole)
      .map(({ imported, local }) => (imported === "*" ? `* as ${local}` : local)),
    ...(named.length > 0 ? [`{ ${named.join(", ")} }`] : []),
  ];
  return `import ${allTypes ? "type " : ""}${parts.join(", ")} from ${literal(first.source)};`;
}

/** The names that a file's code refers to, as against those of its properties and attributes. */
export function usedNames({ program }: SourceFile): Set<string> {
  const names = new Set<string>();
  const labels = new Set<Node>();
  for (const statement of program.body.filter(({ type }) => type !== "ImportDeclaration")) {
    walk(statement, (node) => {
      if (node.type === "MemberExpression" && !node.computed) labels.add(node.property);
      else if (node.type === "JSXAttribute") labels.add(node.name);
      else if (
        "key" in node &&
        !("computed" in node && node.computed) &&
        !("shorthand" in node && node.shorthand)
      ) {
        labels.add(node.key);
      } else if (node.type === "Identifier" && !labels.has(node)) names.add(node.name);
      else if (node.type === "JSXIdentifier" && !labels.has(node) && !/^[a-z]/.test(node.name))
        names.add(node.name);
    });
  }
  return names;
}

export function relativeImport(from: string, to: string): string {
  const path = posix.relative(posix.dirname(`/${from}`), `/${to}`);
  return path.startsWith("../") ? path : `./${path}`;
}

/**
 * Lets a template import all that it might need, by paths that start at the app (`~/app/…`):
 * unused and repeated names are dropped, and the paths become relative.
 * `linkTo` gives the import for a path in the app.
 */
export function tidyImports(source: SourceFile, linkTo: (path: string) => string): string {
  const unclaimed = usedNames(source);
  const declarations = leadingImports(source);
  const resolved = (specifier: string): string => {
    if (specifier.startsWith("~/")) return linkTo(specifier.slice(2));
    return specifier.startsWith(".")
      ? linkTo(posix.join(posix.dirname(source.file), specifier))
      : specifier;
  };
  let text = "";
  let position = 0;
  for (const declaration of declarations) {
    const from = resolved(declaration.source.value);
    const all = importsIn(declaration);
    const kept = all.filter(({ local }) => unclaimed.delete(local));
    text += source.text.slice(position, declaration.start);
    position = declaration.end;
    if (kept.length === all.length) {
      text += source.text.slice(declaration.start, declaration.source.start) + literal(from);
      position = declaration.source.end;
    } else if (kept.length > 0)
      text += importStatement(kept.map((each) => ({ ...each, source: from })));
    else if (source.text[position] === "\n") position += 1;
  }
  return text + source.text.slice(position);
}

/** Changes only the declarations concerned. New names take their place from `order`. */
export function rewriteImports(
  source: SourceFile,
  isDropped: (each: Import) => boolean,
  added: Import[],
  order: Import[] = [],
): string {
  const rank = ({ local }: Import): number => order.findIndex((each) => each.local === local);
  const declarations = leadingImports(source);
  const waiting = new Set(added);
  const take = (matches: (each: Import) => boolean): Import[] =>
    [...waiting].filter((each) => matches(each) && waiting.delete(each));
  const statements = (imports: Import[]): string[] =>
    [...new Set(imports.map((each) => each.source))].map((from) =>
      importStatement(imports.filter((each) => each.source === from)),
    );
  const joining = declarations.map((declaration) =>
    importsIn(declaration).some(({ imported }) => imported === "*")
      ? []
      : take((each) => each.source === declaration.source.value),
  );
  let text = "";
  let position = 0;
  for (const [index, declaration] of declarations.entries()) {
    const own = importsIn(declaration);
    const names = own.filter((each) => !isDropped(each));
    const isSame = names.length === own.length && joining[index]?.length === 0;
    for (const each of joining[index] ?? []) {
      const next = names.findIndex((other) => rank(other) > rank(each));
      names.splice(next < 0 ? names.length : next, 0, each);
    }
    const earlier = statements(take((each) => own.some((other) => rank(other) > rank(each))));
    const later = index === declarations.length - 1 ? statements(take(() => true)) : [];
    const lines = [
      ...earlier,
      isSame ? source.sourceOf(declaration) : importStatement(names),
      ...later,
    ];
    const replacement = lines.filter(Boolean).join("\n");
    text += source.text.slice(position, declaration.start) + replacement;
    position =
      declaration.end + Number(replacement === "" && source.text[declaration.end] === "\n");
  }
  return [...statements([...waiting]), text + source.text.slice(position)].join("\n");
}
