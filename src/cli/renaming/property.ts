import type { Node } from "typescript/ast";
import { namesOf } from "../../generators/identifiers.js";
import { columnsOf, memberAt, topOf } from "../../model/members.js";
import { propertyName, sqlName } from "../../model/names.js";
import type { DomainClass, Member, Model } from "../../model/types.js";
import type { AppSettings } from "../../workspace/settings.js";
import type { Compiler, Mention, Program } from "./compiler.js";
import { membersByClass, startOfDeclaredPath, stepsOf } from "./declared-paths.js";
import { entryText, isShorthand, replacing, type IsMessage, type Rename } from "./rename.js";
import { anyOf, applyEdits, lineAt, wordPattern, type Edit, type Texts } from "./texts.js";

const withEmbedded = (members: readonly Member[]): Member[] =>
  members.flatMap((each) => [
    each,
    ...(each.kind === "embedded" ? withEmbedded(each.members) : []),
  ]);

/** Renames a property wherever it is inherited or embedded. */
export class PropertyRename implements Rename {
  readonly traces: RegExp;
  /** Each domain class that has the property, with the member as that class has it. */
  readonly uses: { owner: DomainClass; member: Member }[];
  private readonly from: string;
  private readonly classes: Map<string, readonly Member[]>;

  constructor(
    model: Model,
    renamed: Member,
    private readonly to: string,
    private readonly isMessage: IsMessage,
  ) {
    this.from = renamed.name;
    this.classes = membersByClass(model);
    const isEmbedded = renamed.path !== renamed.name;
    const isSame = ({ name, path, location, declaredIn }: Member): boolean =>
      name === renamed.name &&
      (isEmbedded
        ? location.file === renamed.location.file && location.line === renamed.location.line
        : path === name && declaredIn === renamed.declaredIn);
    this.uses = model.classes.flatMap((owner) =>
      withEmbedded(owner.members)
        .filter(isSame)
        .map((member) => ({ owner, member })),
    );
    const columns = this.uses
      .flatMap(({ member }) => columnsOf(member))
      .filter((column) => /^\w+$/.test(column) && column.includes(sqlName(this.from)));
    this.traces = wordPattern(new Set([this.from, ...columns]));
  }

  /**
   * Types such as `Where<Race>` do not lead back to the declaration. So the compiler is asked twice, the
   * second time with only the declaration renamed: what then expects the new name means this property.
   */
  editsOf(compiler: Compiler, texts: Texts, paths: string[]): Map<string, Edit[]> {
    const before = compiler.programOf(texts);
    const redeclared = new Map(texts);
    for (const file of new Set(this.uses.map(({ member }) => member.location.file))) {
      const edits = before
        .mentions(file, (text) => text === this.from)
        .filter(({ parent }) => this.isDeclaration(before, parent))
        .map((node) => replacing(before, node, this.to));
      redeclared.set(file, applyEdits(texts.get(file) ?? "", edits));
    }
    const after = compiler.programOf(redeclared);
    // Both names are looked for, so that the two programs give the same list.
    const isNamed = (text: string): boolean =>
      text.split(".").some((step) => step === this.from || step === this.to);
    const editsIn = (path: string): Edit[] => {
      const twins = after.mentions(path, isNamed);
      return before.mentions(path, isNamed).flatMap((node, index) => {
        const text = this.newText(before, node, after, twins[index] ?? node);
        return text === undefined || text === node.text ? [] : this.edit(before, node, text);
      });
    };
    const concerned = paths.filter((path) => texts.get(path)?.includes(this.from));
    return new Map(concerned.map((path) => [path, editsIn(path)]));
  }

  /** A partial for one field of a class is named after the field. */
  pathOf(path: string): string {
    const [, folder, owner = "", field = ""] =
      /^(templates\/classes\/([^/]+)\/partials\/.*\/fields)\/(.+)\.hbs$/.exec(path) ?? [];
    return folder ? `${folder}/${this.pathFrom(owner, field)}.hbs` : path;
  }

  ownerOf(owner: string): string {
    return owner;
  }

  settingsOf(settings: AppSettings): AppSettings {
    return settings;
  }

  storedRenames(): Map<string, string> {
    const declared = this.uses.filter(
      ({ owner, member }) => memberAt(owner.members, topOf(member.path))?.declaredIn === owner.name,
    );
    return new Map(
      declared.map(({ owner, member }) => [
        `${owner.name}.${member.path}`,
        this.pathFrom(owner.name, member.path),
      ]),
    );
  }

  messageKeyOf(key: string): string {
    const [prefix, ...rest] = key.split(".");
    const owner = [...this.classes.keys()].find((name) => propertyName(name) === prefix);
    // `race.label` names the class, even if the property is called `label`.
    return owner && rest.length > 1 ? `${prefix}.${this.pathFrom(owner, rest.join("."))}` : key;
  }

  /** A template has no types, so only what plainly names the class's own record is changed. */
  templateOf(path: string, text: string): string {
    const owner = this.uses.find((use) => path.startsWith(`templates/classes/${use.owner.name}/`));
    if (!owner) return text;
    const { variable, typeName } = namesOf(owner.owner);
    const own = `(?:(?<![\\w.])${anyOf([variable, typeName])}|\\{\\{~?(?:@root\\.)?(?:variable|typeName)~?\\}\\})`;
    const leads = new RegExp(`(${own}(?:\\.|\\s*\\}\\s+name="))([\\p{L}\\p{N}_$.]+)`, "gu");
    return text.replace(
      leads,
      (_, lead: string, steps: string) => lead + this.pathFrom(owner.owner.name, steps),
    );
  }

  isDoubtful(program: Program, node: Mention, model: Model): boolean {
    const { is } = program;
    if (startOfDeclaredPath(program, membersByClass(model), node)) return false;
    const isOthers = program
      .propertiesAt(node)
      .some((symbol) => !program.declarationsOf(symbol).includes(node.parent));
    if (isOthers) return false;
    if (!is.isIdentifier(node)) return !program.expects(node, node.text);
    const { parent } = node;
    return program.isKey(node) || (is.isPropertyAccessExpression(parent) && parent.name === node);
  }

  consequences(): string[] {
    return [`Clients have to use ${this.to} for ${this.from} in JSON, filters and sort orders.`];
  }

  private isRenamed(member: Member | undefined): boolean {
    return this.uses.some((use) => use.member === member);
  }

  private isDeclaration(program: Program, node: Node): boolean {
    if (!program.is.isPropertyDeclaration(node)) return false;
    const { text } = node.getSourceFile();
    return this.uses.some(
      ({ member: { location } }) =>
        location.file === program.pathOf(node) &&
        lineAt(text, node.getStart()) <= (location.line ?? 0) &&
        lineAt(text, node.name.end) >= (location.line ?? 0),
    );
  }

  private pathFrom(start: string, path: string): string {
    const members = stepsOf(this.classes, start, path);
    return path
      .split(".")
      .map((step, index) => (this.isRenamed(members[index]) ? this.to : step))
      .join(".");
  }

  private newText(
    before: Program,
    node: Mention,
    after: Program,
    twin: Mention,
  ): string | undefined {
    const { from, to } = this;
    const start = startOfDeclaredPath(before, this.classes, node);
    if (start) return this.pathFrom(start, node.text);
    if (this.isMessage(node.text)) return this.messageKeyOf(node.text);
    if (node.text.includes(".")) return this.newPath(before, node, after, twin);
    if (node.text !== from) return undefined;
    if (twin.text === to) return to;
    const properties = before.propertiesAt(node);
    const declarations = properties.flatMap((symbol) => before.declarationsOf(symbol));
    if (declarations.length > 0) {
      const others = declarations.filter((each) => !this.isDeclaration(before, each));
      const isOurs = others.length < declarations.length;
      return isOurs && others.every((each) => each === node.parent) ? to : undefined;
    }
    const follows =
      properties.length > 0
        ? after.propertiesAt(twin).length === 0 && after.propertiesAt(twin, to).length > 0
        : before.expects(node, from) && !after.expects(twin, from) && after.expects(twin, to);
    return follows ? to : undefined;
  }

  /** Types check only the start of some paths. The rest is read from the classes, if they all agree on it. */
  private newPath(
    before: Program,
    node: Mention,
    after: Program,
    twin: Mention,
  ): string | undefined {
    const path = node.text;
    if (!before.expects(node, path)) return undefined;
    const readings = [...this.classes.keys()]
      .filter((start) => stepsOf(this.classes, start, path).every(Boolean))
      .map((start) => this.pathFrom(start, path));
    if (!after.expects(twin, path)) return readings.find((each) => after.expects(twin, each));
    const [first] = readings;
    const isSure = first && new Set(readings).size === 1 && after.expects(twin, first);
    return isSure ? first : undefined;
  }

  private edit(program: Program, node: Mention, text: string): Edit {
    if (isShorthand(program, node)) return replacing(program, node, entryText(text, node.text));
    const { parent } = node;
    const { is } = program;
    const isEntry = is.isPropertyAssignment(parent) || is.isBindingElement(parent);
    return isEntry && parent.getText() === `${node.text}: ${text}`
      ? { start: parent.getStart(), end: parent.end, text }
      : replacing(program, node, text);
  }
}
