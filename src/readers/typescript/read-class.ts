import type { Class, ClassElement, Node, PropertyDefinition } from "oxc-parser";
import {
  FunctionValue,
  HOOKS,
  Settings,
  type ClassDeclaration,
  type DeclaredType,
  type FieldDeclaration,
  type MembersDeclaration,
} from "../../model/declarations.js";
import { closest, suggest } from "../../model/suggest.js";
import { ancestryOf, classNamedBy, type ClassFinder, type FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { readFlag } from "./read-flag.js";
import { GetterReader } from "./read-getters.js";
import { readScopes } from "./read-scopes.js";
import { TypeReader, type ReadType } from "./read-type.js";
import { nameOf, walk, type SourceFile } from "./source-file.js";
import type { Sources } from "./sources.js";

const STATIC_BLOCKS = ["constraints", "mapping", "mappedBy", "transients", "scopedBy"];

/** Reads what a class declares itself; inheritance is left to the model. */
export class ClassReader {
  private readonly sources: Sources;
  private readonly types: TypeReader;
  private readonly getters: GetterReader;
  private readonly embedding = new Set<Class>();

  constructor(classes: ClassFinder) {
    this.sources = classes.sources;
    this.types = new TypeReader(classes);
    this.getters = new GetterReader(this.sources.root);
  }

  domainClass(found: FoundClass): ClassDeclaration {
    const { source, node } = found;
    const members = this.members(found);
    this.checkUsable(found, members.name);
    const methods = methodsOf(node);
    const written = staticValue(node, "importedFrom");
    const origin = written && evaluate(this.sources, source, written);
    return {
      ...members,
      extends: classNamedBy(this.sources, source, node.superClass)?.node.id?.name ?? null,
      abstract: node.abstract ?? false,
      mapping: this.settings(found, "mapping"),
      mappedBy: this.settings(found, "mappedBy"),
      importedFrom: typeof origin === "string" ? origin : undefined,
      ...readScopes(this.sources, found),
      isAuditable: readFlag(this.sources, found, "auditable"),
      isSearchable: readFlag(this.sources, found, "searchable"),
      hasToString: methods.has("toString"),
      getters: this.getters.typesIn(found),
      hooks: Object.fromEntries(
        HOOKS.filter((hook) => methods.has(hook)).map((hook) => [
          hook,
          usesOf(hook, methods).assigned,
        ]),
      ),
      vetoing: ["beforeUpdate", "beforeDelete"].flatMap((hook) => usesOf(hook, methods).read),
    };
  }

  private checkUsable({ source, node }: FoundClass, name: string): void {
    const { problems } = this.sources;
    if (!this.sources.exported(source, name, "value")) {
      const hint = `Write: export class ${name} extends …`;
      problems.add(source.locate(node), `${name} must be exported under its own name`, hint);
    }
    for (const member of node.body.body) {
      const location = source.locate(member);
      const [message, example] = unreadForm(member) ?? [];
      if (message) problems.add(location, message, `Write: ${example}`);
      if (member.type === "MethodDefinition" && member.kind === "constructor") {
        if (!member.value.params.some(isRequiredParameter)) continue;
        const hint = `Make records with ${name}.build({ … }).`;
        problems.add(location, "a domain class cannot need constructor arguments", hint);
      }
      if (member.type !== "PropertyDefinition" || !member.static) continue;
      const written = nameOf(member.key) ?? "";
      const meant = /^\p{Ll}/u.test(written) && closest(written, STATIC_BLOCKS);
      if (meant && meant !== written && Math.abs(meant.length - written.length) <= 1) {
        problems.add(location, `"static ${written}" has no effect`, `Did you mean ${meant}?`);
      }
    }
  }

  private members(found: FoundClass): MembersDeclaration {
    const { source, node } = found;
    const transients = this.transients(found);
    const declaration: MembersDeclaration = {
      name: node.id?.name ?? "default",
      location: source.locate(node.id ?? node),
      fields: [],
      unstored: [...transients],
      constraints: this.settings(found, "constraints"),
    };
    for (const member of node.body.body) {
      const name = "key" in member && !member.static && !member.computed && nameOf(member.key);
      const isMethod = "kind" in member && member.kind !== "get" && member.kind !== "set";
      if (!name || isMethod || transients.includes(name)) continue;
      const isStored =
        member.type.endsWith("PropertyDefinition") &&
        (member.accessibility ?? "public") === "public";
      const field = isStored && this.field(source, name, member as PropertyDefinition);
      if (!field) declaration.unstored.push(name);
      else if (declaration.fields.some((other) => other.name === name)) {
        this.sources.problems.add(field.location, `${name} is declared twice`);
      } else declaration.fields.push(field);
    }
    return declaration;
  }

  private field(
    source: SourceFile,
    name: string,
    node: PropertyDefinition,
  ): FieldDeclaration | undefined {
    const location = source.locate(node.key);
    const value = node.value ? evaluate(this.sources, source, node.value) : undefined;
    if (value instanceof FunctionValue) return undefined;
    if (name === "constraints" && value instanceof Settings) {
      const hint = "Write: static constraints = { … };";
      return this.sources.problems.add(location, "constraints must be static", hint);
    }
    const written = node.typeAnnotation?.typeAnnotation;
    const read = written && this.types.annotation(source, written);
    const type = read?.type ?? (node.value && this.types.inferred(source, node.value, value));
    if (!type) {
      this.sources.problems.add(location, `${name} needs a type`, `For example: ${name}!: string;`);
    }
    return {
      name,
      type: type ? this.declaredType(type, source, node) : { kind: "unreadable" },
      optional: Boolean(node.optional || read?.nullable || read?.undefinable),
      absentIsNull: read?.nullable ?? false,
      initial: node.value ? { value, location: source.locate(node.value) } : undefined,
      location,
    };
  }

  private declaredType(type: ReadType["type"], source: SourceFile, field: Node): DeclaredType {
    if (type.kind !== "Embedded") return type;
    if (this.embedding.has(type.target.node)) {
      this.sources.problems.add(source.locate(field), "a class cannot be embedded in itself");
      return { kind: "unreadable" };
    }
    this.embedding.add(type.target.node);
    const ancestry = ancestryOf(this.sources, type.target).map((each) => this.members(each));
    this.embedding.delete(type.target.node);
    const own = ancestry.at(-1) as MembersDeclaration;
    if (!this.sources.exported(type.target.source, own.name, "value")) {
      const hint = `Write: export class ${own.name}`;
      this.sources.problems.add(
        own.location,
        `${own.name} must be exported under its own name`,
        hint,
      );
    }
    const fields = ancestry.flatMap((each) => each.fields);
    if (fields.length === 0) {
      this.sources.problems.add(source.locate(field), `${own.name} has no properties to embed`);
    }
    const constraints = new Settings(ancestry.flatMap((each) => [...each.constraints]));
    return { kind: "Embedded", target: { ...own, fields, constraints } };
  }

  private settings(found: FoundClass, name: string): Settings {
    const node = staticValue(found.node, name);
    const value = node ? evaluate(this.sources, found.source, node) : new Settings();
    if (value instanceof Settings) return value;
    const hint = "It is read without being run, so build it from literals and constants.";
    this.sources.problems.add(
      found.source.locate(node as Node),
      `${name} must be an object literal`,
      hint,
    );
    return new Settings();
  }

  private transients({ source, node }: FoundClass): string[] {
    const written = staticValue(node, "transients");
    if (!written) return [];
    const names = evaluate(this.sources, source, written);
    const location = source.locate(written);
    if (!Array.isArray(names) || !names.every((name) => typeof name === "string")) {
      const hint = 'For example: static transients = ["confirmation"];';
      return this.sources.problems.add(location, "transients must be a list of names", hint) ?? [];
    }
    const known = node.body.body.flatMap((member) => ("key" in member && nameOf(member.key)) || []);
    for (const name of names.filter((each) => !known.includes(each))) {
      const message = `transients name "${name}", which the class does not declare`;
      this.sources.problems.add(location, message, suggest(name, known));
    }
    return names;
  }
}

/** A way of declaring a member that would be passed over, with the way that is read. */
function unreadForm(member: ClassElement): [message: string, example: string] | undefined {
  const name = ("key" in member && nameOf(member.key)) || "";
  if (
    member.type === "AccessorProperty" &&
    !member.static &&
    (member.accessibility ?? "public") === "public"
  )
    return [`the accessor ${name} cannot be stored`, `${name}!: string;`];
  if (member.type !== "MethodDefinition") return undefined;
  if (member.static && STATIC_BLOCKS.includes(name))
    return [
      `${name} is read without being run, so it cannot be a getter or a method`,
      `static ${name} = …;`,
    ];
  const declaresProperty = member.value.params.some(
    (each) =>
      each.type === "TSParameterProperty" &&
      (each.accessibility ?? "public") === "public" &&
      !isRequiredParameter(each),
  );
  return declaresProperty
    ? ["a constructor's parameter cannot be stored", 'name = "…"; in the class']
    : undefined;
}

function isRequiredParameter(parameter: Node): boolean {
  if (parameter.type === "TSParameterProperty") return isRequiredParameter(parameter.parameter);
  if (parameter.type === "AssignmentPattern" || parameter.type === "RestElement") return false;
  return !("optional" in parameter && parameter.optional);
}

export function staticValue(node: Class, name: string): Node | undefined {
  for (const member of node.body.body) {
    if (member.type === "PropertyDefinition" && member.static && nameOf(member.key) === name) {
      return member.value ?? undefined;
    }
  }
  return undefined;
}

function methodsOf(node: Class): Map<string, Node> {
  return new Map(
    node.body.body.flatMap((member) =>
      member.type === "MethodDefinition" && !member.static
        ? [[nameOf(member.key) ?? "", member.value]]
        : [],
    ),
  );
}

/** The properties of `this` that a method, or one it calls, assigns, and those that it only reads. */
function usesOf(method: string, methods: Map<string, Node>): Record<"assigned" | "read", string[]> {
  const onThis = (node: Node): string | undefined => {
    if (node.type !== "MemberExpression") return undefined;
    return node.object.type === "ThisExpression" ? nameOf(node.property) : onThis(node.object);
  };
  const assigned = new Set<string | undefined>();
  const named = new Set<string | undefined>();
  const reached = new Set([methods.get(method)]);
  for (const body of reached) {
    if (!body) continue;
    walk(body, (node) => {
      named.add(onThis(node));
      if (node.type === "AssignmentExpression") assigned.add(onThis(node.left));
      if (node.type === "UpdateExpression") assigned.add(onThis(node.argument));
      if (node.type === "CallExpression") reached.add(methods.get(onThis(node.callee) ?? ""));
    });
  }
  const names = [...named].filter((name) => name !== undefined).sort();
  return {
    assigned: names.filter((name) => assigned.has(name)),
    read: names.filter((name) => !assigned.has(name)),
  };
}
