import { UsageError } from "../model/diagnostics.js";
import { literal } from "../model/literal.js";
import { IMPORTED_TYPES } from "../model/value-types/index.js";
import type { ClassArgument, FieldArgument } from "../readers/field-arguments.js";
import type { KnownClass } from "../readers/typescript/domain.js";
import { modulePath } from "./identifiers.js";
import type { Plan } from "./plan.js";

/** One line of a class, in pieces. */
export interface PropertyData {
  name: string;
  /** `!` if it is required, `?` if it is optional, nothing if it has a default. */
  mark: string;
  type: string;
  /** The default, as an expression. */
  initial: string | null;
}

export interface Declarations {
  properties: PropertyData[];
  /** The types to import from the package. */
  sangrealTypes: string[];
  /** The other classes to import. */
  classImports: { name: string; path: string }[];
}

function typeOf({ type }: FieldArgument): string {
  if (type.kind !== "value")
    return type.kind === "reference" ? type.target : `${type.kind}<${type.target}>`;
  if (type.choices) return type.choices.map(literal).join(" | ");
  return type.type === "list" ? "string[]" : type.type;
}

/** `file` is where the class `owner` is, and where the classes that are yet to be made are expected. */
export function declarationsOf(
  fields: FieldArgument[],
  owner: string,
  file: string,
  known: KnownClass[],
): Declarations {
  const targets = new Set(fields.flatMap(({ type }) => (type.kind === "value" ? [] : type.target)));
  const sangrealTypes = fields.flatMap(({ type }) => {
    if (type.kind === "value") return IMPORTED_TYPES.filter((name) => name === type.type);
    return type.kind === "reference" ? [] : [type.kind];
  });
  const builtIn = [
    ...sangrealTypes,
    "Domain",
    ...fields.filter(({ type }) => type.kind === "value").map(typeOf),
  ];
  const clash = [owner, ...targets].find((name) => builtIn.includes(name));
  if (clash) {
    const hint = `Choose another name, such as ${clash}Record.`;
    throw new UsageError(
      `the class ${clash} would hide the type ${clash}, which this file needs`,
      hint,
    );
  }
  targets.delete(owner);
  return {
    properties: fields.map((field) => ({
      name: field.name,
      mark: field.optional ? "?" : field.initial === undefined ? "!" : "",
      type: typeOf(field),
      initial: field.initial === undefined ? null : literal(field.initial),
    })),
    sangrealTypes: [...new Set(sangrealTypes)].sort(),
    classImports: [...targets].sort().map((name) => ({
      name,
      path: modulePath(
        known.find((each) => each.name === name)?.file ??
          file.replace(/[^/]*$/, () => `${name}.ts`),
      ),
    })),
  };
}

export function planDomainClass(
  { name, folders }: ClassArgument,
  fields: FieldArgument[],
  known: KnownClass[],
  scopedBy: string | null = null,
): Plan {
  const path = ["app/domain", ...folders, `${name}.ts`].join("/");
  const twin = known.find(
    (each) => each.name.toLowerCase() === name.toLowerCase() && each.file !== path,
  );
  if (twin) {
    throw new UsageError(
      `${twin.file} already has a class named ${twin.name}`,
      "Class names are unique in an app.",
    );
  }
  const missing = fields.flatMap(({ type }) =>
    type.kind === "value" || type.target === name || known.some((each) => each.name === type.target)
      ? []
      : type.target,
  );
  const data = { className: name, scopedBy, ...declarationsOf(fields, name, path, known) };
  return {
    files: [{ path, template: "artifacts/DomainClass.ts", data, className: name }],
    warnings: [...new Set(missing)].map(
      (target) => `${target} does not exist yet: create it before you generate or run anything`,
    ),
  };
}
