import { statSync } from "node:fs";
import { join, posix } from "node:path";
import type { Node, Statement } from "oxc-parser";
import { UserError, type Diagnostics } from "../../model/diagnostics.js";
import { readText } from "../text.js";
import { packageEntries } from "./packages.js";
import { nameOf, SourceFile } from "./source-file.js";

/** Types and values are looked up apart, since one name may be both. */
export type Meaning = "type" | "value";

export type Binding =
  | { kind: "declared"; node: Node; source: SourceFile }
  | { kind: "package"; package: string; name: string }
  | { kind: "namespace"; specifier: string; source: SourceFile }
  /** Imported from a file whose fault has been reported. */
  | { kind: "broken" };

const OUR_PACKAGE = /^sangreal(\/|$)/;
const ENDINGS = [".ts", ".tsx", ".mts", ".d.ts", ".d.mts", ".js", "/index.ts", "/index.d.ts"];
const BROKEN: Binding = { kind: "broken" };

/** The app's source files, parsed on demand, and what the names in them refer to. */
export class Sources {
  private readonly parsed = new Map<string, SourceFile | undefined>();
  private readonly following = new Set<string>();

  /** `pending` holds text that stands in for files not yet written. */
  constructor(
    readonly root: string,
    readonly problems: Diagnostics,
    private readonly pending = new Map<string, string>(),
  ) {}

  open(file: string): SourceFile | undefined {
    if (!this.parsed.has(file)) {
      this.parsed.set(file, undefined);
      try {
        const text = this.pending.get(file) ?? readText(this.root, file);
        this.parsed.set(file, new SourceFile(file, text));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        for (const { location, message, hint } of error.diagnostics) {
          this.problems.add(location, message, hint);
        }
      }
    }
    return this.parsed.get(file);
  }

  /** What an identifier, or a dotted name through a namespace import, refers to. */
  resolve(source: SourceFile, node: Node, meaning: Meaning): Binding | undefined {
    if (node.type === "Identifier") return this.lookUp(source, node.name, meaning);
    const [outer, inner] =
      node.type === "TSQualifiedName"
        ? [node.left, node.right]
        : node.type === "MemberExpression" && !node.computed
          ? [node.object, node.property]
          : [];
    const namespace = outer && this.resolve(source, outer, meaning);
    if (namespace?.kind !== "namespace" || !inner) return undefined;
    return this.imported(namespace.source, namespace.specifier, nameOf(inner) ?? "", meaning, node);
  }

  private lookUp(source: SourceFile, name: string, meaning: Meaning): Binding | undefined {
    for (const statement of source.program.body) {
      if (statement.type === "ImportDeclaration") {
        const specifier = statement.specifiers.find(({ local }) => local.name === name);
        if (!specifier) continue;
        const from = statement.source.value;
        if (specifier.type === "ImportNamespaceSpecifier") {
          return { kind: "namespace", specifier: from, source };
        }
        const exported = "imported" in specifier ? nameOf(specifier.imported) : "default";
        return this.imported(source, from, exported ?? name, meaning, specifier);
      }
      const node = declarationIn(statement, name, meaning);
      if (node) return { kind: "declared", node, source };
    }
    return undefined;
  }

  private imported(
    importer: SourceFile,
    specifier: string,
    name: string,
    meaning: Meaning,
    at: Node,
  ): Binding {
    if (!specifier.startsWith(".")) {
      const opaque: Binding = { kind: "package", package: specifier, name };
      const isFollowed = meaning === "type" && !sangrealExport(opaque);
      return (isFollowed && this.packageType(importer, specifier, name)) || opaque;
    }
    const file = this.findFile(importer, specifier);
    const source = file ? this.open(file) : undefined;
    const binding = source && this.exported(source, name, meaning);
    if (!file) this.problems.add(importer.locate(at), `cannot find the file "${specifier}"`);
    else if (source && !binding) {
      this.problems.add(importer.locate(at), `${file} does not export ${name}`);
    }
    return binding ?? BROKEN;
  }

  /** An alias or an enum in another package. Its classes could not be imported by their files. */
  private packageType(importer: SourceFile, specifier: string, name: string): Binding | undefined {
    const file = this.findFile(importer, specifier);
    const source = file ? this.open(file) : undefined;
    const binding = source && this.exported(source, name, "type");
    const isClass = binding?.kind === "declared" && binding.node.type === "ClassDeclaration";
    return isClass ? undefined : binding;
  }

  exported(source: SourceFile, name: string, meaning: Meaning): Binding | undefined {
    const question = `${source.file} ${meaning} ${name}`;
    if (this.following.has(question)) return undefined;
    this.following.add(question);
    try {
      for (const statement of source.program.body) {
        const binding = this.exportedBy(source, statement, name, meaning);
        if (binding) return binding;
      }
      return undefined;
    } finally {
      this.following.delete(question);
    }
  }

  private exportedBy(
    source: SourceFile,
    statement: Statement,
    name: string,
    meaning: Meaning,
  ): Binding | undefined {
    if (statement.type === "ExportAllDeclaration" && !statement.exported) {
      const from = statement.source.value;
      const isFollowed = from.startsWith(".") || (meaning === "type" && !OUR_PACKAGE.test(from));
      const file = isFollowed && this.findFile(source, from);
      const other = file ? this.open(file) : undefined;
      return other && this.exported(other, name, meaning);
    }
    if (statement.type === "ExportDefaultDeclaration" && name === "default") {
      const node = statement.declaration;
      return this.resolve(source, node, meaning) ?? { kind: "declared", node, source };
    }
    if (statement.type !== "ExportNamedDeclaration") return undefined;
    const node = declarationIn(statement, name, meaning);
    if (node) return { kind: "declared", node, source };
    const specifier = statement.specifiers.find(({ exported }) => nameOf(exported) === name);
    if (!specifier) return undefined;
    const local = nameOf(specifier.local) ?? name;
    return statement.source
      ? this.imported(source, statement.source.value, local, meaning, specifier)
      : this.lookUp(source, local, meaning);
  }

  private findFile(importer: SourceFile, specifier: string): string | undefined {
    const paths = specifier.startsWith(".")
      ? [posix.join(posix.dirname(importer.file), specifier)]
      : packageEntries(this.root, importer.file, specifier);
    const stems = paths.map((path) => path.replace(/(\.d)?\.[cm]?[jt]sx?$/, ""));
    return ENDINGS.flatMap((ending) => stems.map((stem) => stem + ending)).find(
      (file) =>
        this.parsed.has(file) ||
        this.pending.has(file) ||
        statSync(join(this.root, file), { throwIfNoEntry: false })?.isFile(),
    );
  }
}

export function withoutExport(statement: Statement): Node | null {
  const isExport =
    statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
  return isExport ? statement.declaration : statement;
}

const DECLARES: Record<Meaning, string[]> = {
  type: [
    "ClassDeclaration",
    "TSEnumDeclaration",
    "TSTypeAliasDeclaration",
    "TSInterfaceDeclaration",
  ],
  value: ["ClassDeclaration", "TSEnumDeclaration", "FunctionDeclaration"],
};

function declarationIn(statement: Statement, name: string, meaning: Meaning): Node | undefined {
  const node = withoutExport(statement);
  if (node?.type === "VariableDeclaration" && meaning === "value") {
    return node.declarations.find(({ id }) => nameOf(id) === name);
  }
  const declares = node && DECLARES[meaning].includes(node.type) && "id" in node && node.id;
  return declares && nameOf(declares) === name ? node : undefined;
}

/** The name under which the package exports what `binding` refers to, if it does. */
export function sangrealExport(binding: Binding | undefined): string | undefined {
  const isOurs = binding?.kind === "package" && OUR_PACKAGE.test(binding.package);
  return isOurs ? binding.name : undefined;
}
