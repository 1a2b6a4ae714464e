import { itemAt } from "./arrays.js";
import type { Diagnostics } from "./diagnostics.js";
import type { ClassMapping } from "./mapping.js";
import { classNamed, memberAt } from "./members.js";
import { fitName, sqlName } from "./names.js";
import { suggest } from "./suggest.js";
import type { DomainClass, Key, KeyColumn, Model, Property, Reference } from "./types.js";
import { valueType } from "./value-types/index.js";

/** Decides the kind of key, and takes `id` out of the members unless the person fills it in. */
export function applyKey(owner: DomainClass, mapping: ClassMapping, problems: Diagnostics): void {
  const { generator, column = "id", name, composite } = mapping.id ?? {};
  const location = mapping.locations.get("id") ?? owner.location;
  const declared = owner.members.find((member) => member.name === "id");
  const declaredType = declared?.kind === "value" ? declared.type : undefined;
  owner.declaresId = declared !== undefined;
  owner.members = owner.members.filter((member) => member !== declared);

  const parts = composite ?? (name && name !== "id" ? [name] : undefined);
  if (parts) {
    const numbered = parts.find((part) => mapping.members.get(part)?.insertable === false);
    const usable = parts.every((part) =>
      checkKeyPart(owner, part, part === numbered, location, problems),
    );
    if (usable) owner.key = { kind: "composite", members: parts, columns: [] };
  } else if (generator === "assigned") {
    if (declared?.kind === "value" && ["string", "Int", "number"].includes(declared.type)) {
      const type = declared.type === "string" ? "string" : "Int";
      owner.members.unshift({ ...declared, type, column, optional: false });
      owner.key = { kind: "assigned", members: ["id"], columns: [] };
    } else {
      const hint = "Declare it in the class: id!: string; (or Int)";
      problems.add(declared?.location ?? location, "an assigned id needs a type", hint);
    }
  } else {
    const kind = generator ?? "identity";
    const suits = kind === "uuid" ? ["string"] : ["number", "Int"];
    if (declared && !suits.includes(declaredType ?? "")) {
      const message = `the property "id" collides with the ${suits[0]} id that every ${owner.name} has`;
      const hint =
        'Remove it, or choose the id: static mapping = { id: { generator: "assigned" } };';
      problems.add(declared.location, message, hint);
    }
    owner.key = {
      kind,
      members: [],
      columns: [{ column, type: kind === "uuid" ? "string" : "bigint" }],
    };
  }
}

function identifies(property: Property): boolean {
  const { sortable, round } = valueType(property);
  return sortable && !round;
}

function checkKeyPart(
  owner: DomainClass,
  name: string,
  isNumbered: boolean,
  location: DomainClass["location"],
  problems: Diagnostics,
): boolean {
  const part = owner.members.find((member) => member.name === name);
  if (!part) {
    const hint = suggest(
      name,
      owner.members.map((member) => member.name),
    );
    problems.add(location, `the id names "${name}", which is not a property`, hint);
  } else if (part.kind !== "reference" && !(part.kind === "value" && identifies(part))) {
    const hint = "Use short text, a whole number, a date, an enum or a reference.";
    problems.add(location, `${name} cannot be part of an id`, hint);
  } else if (isNumbered && !(part.kind === "value" && ["Int", "bigint"].includes(part.type))) {
    problems.add(
      location,
      `${name} is part of the id, so only as a whole number can it be left out of inserts`,
    );
  } else if ((part.optional && !isNumbered) || part.constraints.password) {
    problems.add(location, `${name} is part of the id, so it cannot be optional or a password`);
  } else return true;
  return false;
}

/** The columns of a key; those of a composite key follow its references. */
export function keyColumns(
  model: Model,
  owner: DomainClass,
  mappings: Map<string, ClassMapping>,
): Key["columns"] {
  if (owner.key.columns.length > 0) return owner.key.columns;
  owner.key.columns = owner.key.members.flatMap((name): KeyColumn[] => {
    const part = memberAt(owner.members, name);
    if (part?.kind === "value")
      return [{ column: part.column, type: part.type, sqlType: part.sqlType }];
    return referenceColumns(model, owner, part as Reference, mappings);
  });
  return owner.key.columns;
}

export function referenceColumns(
  model: Model,
  owner: DomainClass,
  reference: Reference,
  mappings: Map<string, ClassMapping>,
): KeyColumn[] {
  const key = keyColumns(model, classNamed(model, reference.target), mappings);
  const mapped = mappings.get(owner.name)?.members.get(reference.name)?.column;
  const names = foreignKeyNames(sqlName(reference.name), key, mapped);
  return key.map((part, index) => ({ ...part, column: itemAt(names, index) }));
}

export function foreignKeyNames(
  prefix: string,
  key: KeyColumn[],
  mapped: string | string[] = [],
): string[] {
  return key.map(
    ({ column }, index) =>
      [mapped].flat()[index] ?? fitName(key.length === 1 ? `${prefix}_id` : `${prefix}_${column}`),
  );
}
