import { posix } from "node:path";
import type { Node } from "typescript/ast";
import type { Symbol } from "typescript/sync";
import { namesOf } from "../../generators/identifiers.js";
import { isAssociation } from "../../model/members.js";
import { hyphenatedName, propertyName } from "../../model/names.js";
import type { DomainClass, Model } from "../../model/types.js";
import { relativeImport } from "../../render/imports.js";
import type { AppSettings } from "../../workspace/settings.js";
import type { Compiler, Mention, Program } from "./compiler.js";
import { membersByClass, startOfDeclaredPath } from "./declared-paths.js";
import { entryText, isShorthand, replacing, type IsMessage, type Rename } from "./rename.js";
import { anyOf, wordPattern, type Edit, type Texts } from "./texts.js";

/** What the names of a class's controller, service and views end in. */
const SUFFIXES = ["Controller", "Service", "Index", "Show", "Create", "Edit", "Delete", "Form"];

/** Renames a class, its files, and the names that were made from its name. */
export class ClassRename implements Rename {
  readonly traces: RegExp;
  private readonly from: string;
  private readonly names: Map<string, string>;

  constructor(
    private readonly renamed: Pick<DomainClass, "name" | "location"> & Partial<DomainClass>,
    private readonly to: string,
    private readonly isMessage: IsMessage,
  ) {
    const from = (this.from = renamed.name);
    const [old, next] = [namesOf(renamed), namesOf({ ...renamed, name: to })];
    this.names = new Map([
      [old.typeName, next.typeName],
      [from, to],
      [old.variable, next.variable],
      [old.fixture, next.fixture],
      ...SUFFIXES.map((suffix): [string, string] => [from + suffix, to + suffix]),
    ]);
    const table = renamed.table && /^\w+$/.test(renamed.table) ? [renamed.table] : [];
    this.traces = wordPattern([from, propertyName(from), hyphenatedName(from), ...table]);
  }

  editsOf(compiler: Compiler, texts: Texts, paths: string[]): Map<string, Edit[]> {
    const program = compiler.programOf(texts);
    const editsIn = (path: string): Edit[] =>
      program
        .mentions(
          path,
          (text) => this.names.has(text) || /^\.\.?\//.test(text) || this.traces.test(text),
        )
        .flatMap((node) => {
          const text = program.is.isIdentifier(node)
            ? this.newName(program, node)
            : this.newString(program, node, texts);
          return text === node.text ? [] : replacing(program, node, text);
        });
    return new Map(paths.map((path) => [path, editsIn(path)]));
  }

  pathOf(path: string): string {
    const { from, to } = this;
    const [name, controller] = [anyOf([from]), anyOf([propertyName(from)])];
    const file = path === this.renamed.location.file ? `^(.*/)${name}(?=\\.ts$)` : undefined;
    const classFiles = [
      `^(app/(?:controllers|services)/(?:.*/)?)${name}(?=(?:Controller|Service)\\.ts$)`,
      `^(test/(?:fixtures|unit|integration|functional)/(?:.*/)?)${name}(?=(?:Controller|Service)?\\.)`,
      `^(templates/classes/)${name}(?=/)`,
    ];
    const folders = new RegExp(`^(app/(?:views|generated)/)${controller}(?=/)`);
    return [...(file ? [file] : []), ...classFiles]
      .reduce((moved, each) => moved.replace(new RegExp(each), (_, folder) => folder + to), path)
      .replace(folders, (_, folder) => folder + propertyName(to));
  }

  ownerOf(owner: string): string {
    return owner === this.from ? this.to : owner;
  }

  settingsOf(settings: AppSettings): AppSettings {
    const { security } = settings;
    return security?.tenant === this.from
      ? { ...settings, security: { ...security, tenant: this.to } }
      : settings;
  }

  storedRenames(): Map<string, string> {
    const isEmbedded = this.renamed.members === undefined;
    return new Map(isEmbedded ? [] : [[this.from, this.to]]);
  }

  messageKeyOf(key: string): string {
    const prefix = propertyName(this.from);
    return key.startsWith(`${prefix}.`) ? propertyName(this.to) + key.slice(prefix.length) : key;
  }

  /** A template has no types, so a name is changed only where it is plainly code. */
  templateOf(path: string, text: string): string {
    if (!path.startsWith(`templates/classes/${this.from}/`)) return text;
    const asCode = `(?<![\\p{L}\\p{N}_./"'-])${anyOf(this.names.keys())}(?=\\??\\.\\p{L}|[})>])`;
    return text.replace(new RegExp(asCode, "gu"), (name) => this.names.get(name) ?? name);
  }

  /** A string that is typed, or a key of a class's statics, names a property such as `race`. */
  isDoubtful(program: Program, node: Mention, model: Model): boolean {
    if (startOfDeclaredPath(program, membersByClass(model), node)) return false;
    if (program.is.isIdentifier(node) || /^\.\.?\//.test(node.text)) return false;
    return program.propertiesAt(node).length === 0 && !program.expects(node, node.text);
  }

  consequences(model: Model): string[] {
    const [old, next] = [propertyName(this.from), propertyName(this.to)];
    const namesakes = model.classes.flatMap(({ name, members }) =>
      members
        .filter(isAssociation)
        .filter((each) => each.target === this.to && each.name === old && each.declaredIn === name)
        .map(
          () => `${name}.${old} keeps its name: sangreal rename-property ${name} ${old} ${next}`,
        ),
    );
    if (this.renamed.abstract !== false) return namesakes;
    return [
      `The URLs /${old} and /api/${old} become /${next} and /api/${next}. config/routes.ts can redirect the old ones.`,
      ...(model.security
        ? [`Permissions stored with users and roles as ${old}:… have to become ${next}:…`]
        : []),
      ...(model.security?.tenant === this.to
        ? [`The stored roles ${hyphenatedName(this.from)}-owner and -member keep their names.`]
        : []),
      ...namesakes,
    ];
  }

  /** The class itself, or something in one of its generated files that was named after it. */
  private isRenamed(program: Program, symbol: Symbol | undefined): boolean {
    const { is } = program;
    const isOurs = (node: Node): boolean => {
      const isImport =
        is.isImportSpecifier(node) || is.isExportSpecifier(node) || is.isImportClause(node);
      if (isImport)
        return !!symbol && this.isRenamed(program, program.checker.getAliasedSymbol(symbol));
      const path = program.pathOf(node);
      if (path === this.renamed.location.file)
        return is.isClassDeclaration(node) && node.name?.text === this.from;
      const isData =
        is.isPropertyAssignment(node) ||
        is.isShorthandPropertyAssignment(node) ||
        (is.isPropertySignatureDeclaration(node) && !path.startsWith("app/views/"));
      return !isData && this.pathOf(path) !== path;
    };
    return program.declarationsOf(symbol).some(isOurs);
  }

  private newName(program: Program, node: Mention): string {
    const { is, checker } = program;
    const { text, parent } = node;
    const named = (...symbols: (Symbol | undefined)[]): string =>
      symbols.some((each) => this.isRenamed(program, each)) ? (this.names.get(text) ?? text) : text;
    if (isShorthand(program, node)) {
      const variable = is.isBindingElement(parent)
        ? checker.getSymbolAtLocation(node)
        : checker.getShorthandAssignmentValueSymbol(parent);
      return entryText(named(...program.propertiesAt(node)), named(variable));
    }
    if (is.isJsxAttribute(parent) && is.isJsxAttributes(parent.parent)) {
      const props = checker.getContextualType(parent.parent);
      return named(props && checker.getPropertyOfType(props, text));
    }
    return program.isKey(node)
      ? named(...program.propertiesAt(node))
      : named(checker.getSymbolAtLocation(node));
  }

  private newString(program: Program, node: Mention, texts: Texts): string {
    const { is } = program;
    const { text, parent } = node;
    if (/^\.\.?\//.test(text)) return this.newSpecifier(program.pathOf(node), text, texts);
    if (this.isMessage(text)) return this.messageKeyOf(text);
    const key =
      is.isPropertyAssignment(parent) || is.isJsxAttribute(parent) ? parent.name.getText() : "";
    const isLink = /^(controller|resources?)$/.test(key) && text === propertyName(this.from);
    return isLink ? propertyName(this.to) : text;
  }

  private newSpecifier(importer: string, specifier: string, texts: Texts): string {
    const module = posix.join(posix.dirname(importer), specifier);
    const file = [".ts", ".tsx"]
      .map((suffix) => module.replace(/\.js$/, suffix))
      .find((each) => texts.has(each) || each === this.renamed.location.file);
    if (!file || this.pathOf(file) === file) return specifier;
    const moved = this.pathOf(file).replace(/\.tsx?$/, posix.extname(specifier));
    return relativeImport(this.pathOf(importer), moved);
  }
}
