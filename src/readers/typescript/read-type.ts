import type { Node, TSTypeReference } from "oxc-parser";
import { Settings, type AssociationKind, type DeclaredType } from "../../model/declarations.js";
import { closest, suggest } from "../../model/suggest.js";
import type { Choice, ValueTypeName } from "../../model/types.js";
import { IMPORTED_TYPES, NAMED_TYPES } from "../../model/value-types/index.js";
import type { ClassFinder, FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { nameOf, type SourceFile } from "./source-file.js";
import { sangrealExport } from "./sources.js";

const WRAPPERS = ["BelongsTo", "HasOne", "HasMany", "OrderedMany", "Embedded"];

const KEYWORDS: Partial<Record<string, ValueTypeName>> = {
  TSStringKeyword: "string",
  TSNumberKeyword: "number",
  TSBigIntKeyword: "bigint",
  TSBooleanKeyword: "boolean",
};

/** One arm of a union, after aliases have been followed. */
type Arm =
  | Exclude<DeclaredType, { kind: "Embedded" }>
  | { kind: "Embedded"; target: FoundClass }
  | { kind: "choice"; choice: Choice; named?: boolean }
  | { kind: "null" | "undefined" };

export interface ReadType {
  type: Exclude<Arm, { kind: "choice" | "null" | "undefined" }>;
  nullable: boolean;
  undefinable: boolean;
}

const UNREADABLE = { kind: "unreadable" } as const;

/** Works out the field type that a TypeScript annotation or initial value stands for. */
export class TypeReader {
  private readonly expanding = new Set<Node>();

  constructor(private readonly classes: ClassFinder) {}

  annotation(source: SourceFile, node: Node): ReadType {
    const arms = this.arms(source, node);
    const present = arms.filter(({ kind }) => kind !== "null" && kind !== "undefined");
    return {
      type: this.combine(present, source, node),
      nullable: arms.some(({ kind }) => kind === "null"),
      undefinable: arms.some(({ kind }) => kind === "undefined"),
    };
  }

  /** The type of a field that has only an initial value. */
  inferred(source: SourceFile, node: Node, value: unknown): ReadType["type"] | undefined {
    if (node.type === "TSAsExpression" && source.sourceOf(node.typeAnnotation) !== "const") {
      return this.annotation(source, node.typeAnnotation).type;
    }
    if (node.type === "MemberExpression") {
      const owner = this.classes.sources.resolve(source, node.object, "value");
      if (owner?.kind === "declared" && owner.node.type === "TSEnumDeclaration") {
        return this.combine(this.enumArms(owner.source, owner.node), source, node);
      }
    }
    const isDate = node.type === "NewExpression" && nameOf(node.callee) === "Date";
    const type = isDate ? "Date" : NAMED_TYPES.find((name) => name === typeof value);
    return type && { kind: "value", type };
  }

  private combine(arms: Arm[], source: SourceFile, node: Node): ReadType["type"] {
    const [first] = arms;
    if (arms.some(({ kind }) => kind === "unreadable")) return UNREADABLE;
    const listed = arms.filter((arm) => arm.kind === "choice");
    if (arms.length === 1 && listed.length === 0) return first as ReadType["type"];
    if (listed.length > 0 && listed.length === arms.length) {
      const choices = [...new Map(listed.map(({ choice }) => [choice.key, choice])).values()];
      if (listed.every(({ named, choice }) => named || typeof choice.value === "string")) {
        return { kind: "value", type: "enum", choices };
      }
      const allowed = choices.map(({ value }) => value as number);
      if (allowed.every(Number.isInteger)) return { kind: "value", type: "Int", allowed };
    }
    const hint = 'A union may list string literals, as in "open" | "closed", and null.';
    return this.refuse(source, node, `"${source.sourceOf(node)}" cannot be stored`, hint)[0];
  }

  private refuse(
    source: SourceFile,
    node: Node,
    message: string,
    hint?: string,
  ): [typeof UNREADABLE] {
    this.classes.sources.problems.add(source.locate(node), message, hint);
    return [UNREADABLE];
  }

  private arms(source: SourceFile, node: Node): Arm[] {
    const keyword = KEYWORDS[node.type];
    if (keyword) return [{ kind: "value", type: keyword }];
    switch (node.type) {
      case "TSNullKeyword":
        return [{ kind: "null" }];
      case "TSUndefinedKeyword":
        return [{ kind: "undefined" }];
      case "TSUnionType":
        return node.types.flatMap((arm) => this.arms(source, arm));
      case "TSArrayType":
        return this.list(source, node.elementType, node);
      case "TSTypeReference":
        return this.reference(source, node);
      case "TSTypeOperator":
        if (node.operator === "readonly") return this.arms(source, node.typeAnnotation);
    }
    const values = this.literals(source, node);
    if (values?.length && values.every((each) => ["string", "number"].includes(typeof each))) {
      return (values as (string | number)[]).map((value) => ({
        kind: "choice",
        choice: { key: String(value), value, label: String(value) },
      }));
    }
    const hint = `Use one of ${NAMED_TYPES.join(", ")}; Json holds any structure.`;
    return this.refuse(source, node, `unknown type "${source.sourceOf(node)}"`, hint);
  }

  /** The values of a literal type, of `keyof typeof X`, or of `(typeof X)[number]`. */
  private literals(source: SourceFile, node: Node): unknown[] | undefined {
    const constant = (query: Node): unknown =>
      query.type === "TSTypeQuery" && evaluate(this.classes.sources, source, query.exprName);
    if (node.type === "TSLiteralType")
      return [evaluate(this.classes.sources, source, node.literal)];
    if (node.type === "TSTypeOperator") {
      const object = constant(node.typeAnnotation);
      return object instanceof Settings ? [...object.keys()] : undefined;
    }
    const indexed = node.type === "TSIndexedAccessType" && constant(node.objectType);
    if (indexed instanceof Settings) return [...indexed.values()].map(({ value }) => value);
    return Array.isArray(indexed) ? indexed : undefined;
  }

  private list(source: SourceFile, element: Node, node: Node): Arm[] {
    const item = this.combine(this.arms(source, element), source, element);
    if (item.kind === "unreadable") return [item];
    if (item.kind === "value" && (item.type === "string" || item.type === "enum")) {
      return [{ kind: "value", type: "list", choices: item.choices }];
    }
    const hint =
      item.kind === "reference"
        ? `Write HasMany<${item.target}>.`
        : "An array may hold strings or an enum; Json holds any structure.";
    return this.refuse(source, node, `"${source.sourceOf(node)}" cannot be stored`, hint);
  }

  private enumArms(source: SourceFile, node: Node): Arm[] {
    const members = evaluate(this.classes.sources, source, node) as Settings;
    return [...members].flatMap(([label, { value }]): Arm[] => {
      if (typeof value !== "string" && (typeof value !== "number" || !Number.isFinite(value))) {
        return this.refuse(source, node, `the value of ${label} must be a constant`);
      }
      // Numbers shift when members are added, so a numeric enum is stored by name.
      const key = typeof value === "string" ? value : label;
      return [{ kind: "choice", choice: { key, value, label }, named: true }];
    });
  }

  private reference(source: SourceFile, node: TSTypeReference): Arm[] {
    const written = source.sourceOf(node.typeName);
    const [argument] = node.typeArguments?.params ?? [];
    const binding = this.classes.sources.resolve(source, node.typeName, "type");
    const ours = sangrealExport(binding);
    if (binding?.kind === "broken") return [UNREADABLE];
    if (ours && WRAPPERS.includes(ours)) return this.wrapped(source, ours, node);
    const type = IMPORTED_TYPES.find((name) => name === ours);
    if (type) return [{ kind: "value", type }];
    if (binding?.kind === "declared")
      return this.declared(binding.source, binding.node, source, node);
    if (!binding && written === "Date") return [{ kind: "value", type: "Date" }];
    if (!binding && /^(Readonly)?Array$/.test(written) && argument) {
      return this.list(source, argument, node);
    }
    return this.refuse(source, node, `unknown type "${written}"`, this.hintFor(ours ?? written));
  }

  private hintFor(written: string): string | undefined {
    const ours: string[] = [...IMPORTED_TYPES, ...WRAPPERS];
    const classes = this.classes.namesInDomain();
    if (ours.includes(written)) return `Import it: import type { ${written} } from "sangreal";`;
    if (classes.includes(written))
      return `Import it: import type { ${written} } from "./${written}.js";`;
    const meant = closest(written, classes);
    return meant ? `Did you mean ${meant}?` : suggest(written, [...NAMED_TYPES, ...WRAPPERS]);
  }

  private declared(home: SourceFile, node: Node, source: SourceFile, use: Node): Arm[] {
    if (node.type === "TSEnumDeclaration") return this.enumArms(home, node);
    if (node.type === "TSTypeAliasDeclaration") {
      if (node.typeParameters) {
        const message = `the generic alias ${node.id.name} is not followed`;
        return this.refuse(source, use, message, "Write the type out, as in string | null.");
      }
      if (this.expanding.has(node)) {
        return this.refuse(home, node, `the alias ${node.id.name} refers to itself`);
      }
      this.expanding.add(node);
      const arms = this.arms(home, node.typeAnnotation);
      this.expanding.delete(node);
      return arms;
    }
    const name = source.sourceOf(use);
    if (node.type !== "ClassDeclaration") {
      const hint = `Use Json, or make it a class and write Embedded<${name}>.`;
      return this.refuse(source, use, `the interface ${name} cannot be stored`, hint);
    }
    const target = this.classes.domainClass({ source: home, node });
    if (target) return [{ kind: "reference", target }];
    const hint = `Let it extend Domain, or write Embedded<${name}>.`;
    return this.refuse(source, use, `${name} is not a domain class`, hint);
  }

  private wrapped(source: SourceFile, wrapper: string, node: TSTypeReference): Arm[] {
    const [argument] = node.typeArguments?.params ?? [];
    if (wrapper === "Embedded" && argument?.type === "TSTypeReference") {
      const binding = this.classes.sources.resolve(source, argument.typeName, "type");
      if (binding?.kind === "declared" && binding.node.type === "ClassDeclaration") {
        const target = { source: binding.source, node: binding.node };
        if (!this.classes.domainClass(target)) return [{ kind: "Embedded", target }];
      }
    }
    const [inner, ...others] = argument ? this.arms(source, argument) : [];
    if (inner?.kind === "unreadable") return [inner];
    if (wrapper !== "Embedded" && inner?.kind === "reference" && others.length === 0) {
      return [{ kind: wrapper as AssociationKind, target: inner.target }];
    }
    const needs = wrapper === "Embedded" ? "a class that does not extend Domain" : "a domain class";
    const hint = wrapper === "HasMany" ? "For a list of values, write string[]." : undefined;
    return this.refuse(source, node, `${wrapper}<…> takes ${needs}`, hint);
  }
}
