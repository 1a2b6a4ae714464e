import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Identifier, Node, StringLiteralLikeNode } from "typescript/ast";
import type * as Guards from "typescript/ast/is";
import type * as FileSystems from "typescript/fs";
import type * as Api from "typescript/sync";
import { requireInstalled } from "../../launcher/tools.js";
import { UserError } from "../../model/diagnostics.js";
import { isScript } from "../../render/imports.js";
import type { Texts } from "./texts.js";

/** A name or a string in the code. */
export type Mention = Identifier | StringLiteralLikeNode;

const MATCHER = /^expect\(.*\.to(MatchObject|Equal|StrictEqual)$/s;

async function load<Module>(root: string, entry: string): Promise<Module> {
  let file: string;
  try {
    file = createRequire(join(root, "package.json")).resolve(`typescript/${entry}`);
  } catch {
    const hint = "Run: npm install --save-dev typescript@7";
    throw new UserError("renaming needs TypeScript 7.1 or later in the app", hint);
  }
  return (await import(pathToFileURL(file).href)) as Module;
}

/** The app's own TypeScript, asked about files that exist only in memory. */
export class Compiler {
  private constructor(
    private readonly root: string,
    private readonly api: Api.API,
    private readonly fileSystems: typeof FileSystems,
    private readonly is: typeof Guards,
  ) {}

  static async open(root: string): Promise<Compiler> {
    requireInstalled(root, "typescript");
    const { API } = await load<typeof Api>(root, "sync");
    const fileSystems = await load<typeof FileSystems>(root, "fs");
    const guards = await load<typeof Guards>(root, "ast/is");
    return new Compiler(root, new API({ cwd: root }), fileSystems, guards);
  }

  /** The app as it would be with these texts, and without the `removed` files. */
  programOf(texts: Texts, removed: string[] = []): Program {
    const absolute = (path: string): string => join(this.root, path);
    const scripts = [...texts].filter(([path]) => isScript(path));
    const fileSystem = this.fileSystems.createFileSystemLayer(
      scripts.map(([path, text]) => [absolute(path), text]),
      { removedPaths: removed.map(absolute) },
    );
    const openProjects = [absolute("tsconfig.json")];
    const [project] = this.api.createSnapshot({ openProjects, fileSystem }).getProjects();
    if (project) return new Program(this.root, project, this.is);
    throw new UserError([{ location: { file: "tsconfig.json" }, message: "it cannot be read" }]);
  }

  close(): void {
    this.api.close();
  }
}

/** One state of the app's code, with its types. */
export class Program {
  constructor(
    private readonly root: string,
    private readonly project: Api.Project,
    readonly is: typeof Guards,
  ) {}

  get checker(): Api.Checker {
    return this.project.checker;
  }

  /** Undefined for a file that tsconfig.json leaves out. */
  fileAt(path: string): Node | undefined {
    return this.project.program.getSourceFile(join(this.root, path));
  }

  /** The names and strings in a file whose text passes the test, in order. */
  mentions(path: string, test: (text: string) => boolean): Mention[] {
    const { is } = this;
    return this.nodesIn(path)
      .filter(
        (node) =>
          is.isIdentifier(node) ||
          is.isStringLiteral(node) ||
          is.isNoSubstitutionTemplateLiteral(node),
      )
      .filter(({ text }) => test(text));
  }

  /** The pieces of text around each `${…}` in a file that pass the test. */
  templateParts(path: string, test: (text: string) => boolean): Node[] {
    const { is } = this;
    return this.nodesIn(path)
      .filter(
        (node) => is.isTemplateHead(node) || is.isTemplateMiddle(node) || is.isTemplateTail(node),
      )
      .filter(({ text }) => test(text));
  }

  private nodesIn(path: string): Node[] {
    const found: Node[] = [];
    const visit = (node: Node): void => {
      found.push(node);
      node.forEachChild(visit);
    };
    this.fileAt(path)?.forEachChild(visit);
    return found;
  }

  /** From the root of the app. */
  pathOf(node: Node): string {
    return node.getSourceFile().fileName.slice(this.root.length + 1);
  }

  declarationsOf(symbol: Api.Symbol | undefined): Node[] {
    return symbol?.declarations.flatMap((each) => each.resolve(this.project) ?? []) ?? [];
  }

  typeErrors(path: string): readonly Api.Diagnostic[] {
    return this.project.program.getSemanticDiagnostics(join(this.root, path));
  }

  /** The type of the object whose property a name or string stands for, if it stands for one. */
  holderOf(node: Mention): Api.Type | undefined {
    const { is, checker } = this;
    const { parent } = node;
    if (is.isPropertyAccessExpression(parent) && parent.name === node)
      return checker.getTypeAtLocation(parent.expression);
    if (is.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node)
      return checker.getTypeAtLocation(parent.parent);
    if (this.isKey(node) && is.isObjectLiteralExpression(parent.parent))
      return this.comparedWith(parent.parent) ?? checker.getContextualType(parent.parent);
    if (is.isIdentifier(node)) return undefined;
    if (is.isElementAccessExpression(parent)) return checker.getTypeAtLocation(parent.expression);
    if (!is.isLiteralTypeNode(parent)) return undefined;
    const user = is.isUnionTypeNode(parent.parent) ? parent.parent.parent : parent.parent;
    if (is.isIndexedAccessTypeNode(user)) return checker.getTypeFromTypeNode(user.objectType);
    const isPick = is.isTypeReferenceNode(user) && /^(Pick|Omit)$/.test(user.typeName.getText());
    const picked = isPick ? user.typeArguments?.[0] : undefined;
    return picked && checker.getTypeFromTypeNode(picked);
  }

  /** The type of what a test holds a literal against, in `expect(race).toMatchObject({ … })`. Vitest accepts any object there. */
  private comparedWith({ parent }: Node): Api.Type | undefined {
    const { is, checker } = this;
    let type: Api.Type | undefined;
    if (is.isPropertyAssignment(parent)) {
      const outer = this.comparedWith(parent.parent);
      type = outer && checker.getTypeOfPropertyOfType(outer, parent.name.getText());
    } else if (is.isArrayLiteralExpression(parent)) {
      const list = this.comparedWith(parent);
      type = list && checker.getIndexInfosOfType(list)[0]?.valueType;
    } else if (is.isCallExpression(parent) && MATCHER.test(parent.expression.getText())) {
      let start: Node = parent.expression;
      while (is.isPropertyAccessExpression(start)) start = start.expression;
      const actual = is.isCallExpression(start) ? start.arguments[0] : undefined;
      type = actual && checker.getAwaitedType(checker.getTypeAtLocation(actual));
    }
    return type && checker.getNonNullableType(type);
  }

  /** Whether it is the key of an entry in an object literal. */
  isKey(node: Mention): boolean {
    const { is } = this;
    const { parent } = node;
    const isEntry = is.isPropertyAssignment(parent) || is.isShorthandPropertyAssignment(parent);
    return isEntry && parent.name === node;
  }

  /** The property of this name in each alternative of the object that the node is a property of. */
  propertiesAt(node: Mention, name = node.text): Api.Symbol[] {
    const holder = this.holderOf(node);
    const alternatives = holder?.isUnionType() ? holder.getTypes() : holder ? [holder] : [];
    return alternatives.flatMap(
      (each) => this.checker.getPropertyOfType(this.checker.getApparentType(each), name) ?? [],
    );
  }

  /** Whether the type that is expected of a string allows this text, without allowing every text. */
  expects(node: Mention, text: string): boolean {
    const { is, checker } = this;
    const { parent } = node;
    if (is.isIdentifier(node) || this.isKey(node)) return false;
    const expected = is.isBinaryExpression(parent)
      ? checker.getTypeAtLocation(parent.left === node ? parent.right : parent.left)
      : checker.getContextualType(node);
    if (!expected) return false;
    const type = checker.getBaseConstraintOfType(expected) ?? expected;
    // A union such as `"city" | (string & {})` allows every text, and still names this one.
    return (type.isUnionType() ? type.getTypes() : [type]).some(
      (each) =>
        checker.isTypeAssignableTo(checker.getStringLiteralType(text), each) &&
        !checker.isTypeAssignableTo(checker.getStringType(), each),
    );
  }
}
