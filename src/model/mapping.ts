import { isConstraintName } from "./constraints/index.js";
import { Settings, type ClassDeclaration } from "./declarations.js";
import type { Diagnostics, Location } from "./diagnostics.js";
import { isFormula } from "./formulas.js";
import { suggest } from "./suggest.js";
import type { SortKey } from "./types.js";

export interface MemberMapping {
  column?: string | string[];
  index?: string | true;
  type?: "text";
  sqlType?: string;
  formula?: string;
  insertable?: boolean;
  updateable?: boolean;
  joinTable?: { name?: string; key?: string | string[]; column?: string | string[] };
  indexColumn?: string;
  sort?: string;
  order?: "asc" | "desc";
}

export interface IdMapping {
  generator?: "identity" | "uuid" | "assigned";
  column?: string;
  /** A property that serves as the id. */
  name?: string;
  composite?: string[];
}

export interface ClassMapping {
  table?: string;
  view?: boolean;
  id?: IdMapping;
  version?: boolean | string;
  autoTimestamp?: boolean;
  tablePerHierarchy?: boolean;
  sort?: string | Record<string, "asc" | "desc">;
  order?: "asc" | "desc";
  discriminator?: string | { value?: string; column?: string };
  members: Map<string, MemberMapping>;
  /** Where each top-level key was written. */
  locations: Map<string, Location>;
}

/** A test of a value, or the schema of an object literal; a list gives alternatives. */
type Test = (value: unknown) => boolean;
type Schema = { [key: string]: Accepts };
type Accepts = { expects: string; test?: Test; schema?: Schema };

const isName: Test = (value) => typeof value === "string" && /^[^\0]+$/.test(value);
const isNames: Test = (value) => Array.isArray(value) && value.length > 0 && value.every(isName);
const isDirection: Test = (value) => value === "asc" || value === "desc";

const name: Accepts = { expects: "a name", test: isName };
const names: Accepts = { expects: "a name", test: (value) => isName(value) || isNames(value) };
const flag: Accepts = { expects: "true or false", test: (value) => typeof value === "boolean" };
const order: Accepts = { expects: '"asc" or "desc"', test: isDirection };

const CLASS_SCHEMA: Schema = {
  table: name,
  view: flag,
  id: {
    expects: 'an object such as { generator: "uuid" }',
    schema: {
      generator: {
        expects: '"identity", "uuid" or "assigned"',
        test: (value) => value === "identity" || value === "uuid" || value === "assigned",
      },
      column: name,
      name,
      composite: { expects: "a list of property names", test: isNames },
    },
  },
  version: {
    expects: "false or a column name",
    test: (value) => typeof value === "boolean" || isName(value),
  },
  autoTimestamp: flag,
  tablePerHierarchy: flag,
  sort: {
    expects: 'a property name, or an object such as { name: "desc" }',
    test: (value) =>
      isName(value) ||
      (value instanceof Settings && [...value.values()].every((by) => isDirection(by.value))),
  },
  order,
  discriminator: { ...name, schema: { value: name, column: name } },
};

const MEMBER: Accepts = {
  expects: 'an object such as { column: "starts_on" }',
  schema: {
    column: names,
    index: { expects: "true or a name", test: (value) => value === true || isName(value) },
    type: { expects: '"text"', test: (value) => value === "text" },
    sqlType: { expects: 'a column type such as "inet"', test: isName },
    formula: { expects: 'one SQL expression such as "received - issued"', test: isFormula },
    insertable: flag,
    updateable: flag,
    joinTable: { ...name, schema: { name, key: names, column: names } },
    indexColumn: name,
    sort: name,
    order,
  },
};

export function isMemberMappingName(key: string): boolean {
  return Object.hasOwn(MEMBER.schema ?? {}, key);
}

function accept(
  key: string,
  { value, location }: { value: unknown; location: Location },
  { expects, test, schema }: Accepts,
  problems: Diagnostics,
): unknown {
  if (test?.(value)) {
    if (!(value instanceof Settings)) return value;
    return Object.fromEntries([...value].map(([by, entry]) => [by, entry.value]));
  }
  if (!schema || !(value instanceof Settings)) {
    return problems.add(location, `the mapping "${key}" must be ${expects}`);
  }
  const read: Record<string, unknown> = {};
  for (const [inner, entry] of value) {
    const accepts = Object.hasOwn(schema, inner) ? schema[inner] : undefined;
    if (accepts) read[inner] = accept(inner, entry, accepts, problems);
    else
      problems.add(
        entry.location,
        `unknown mapping "${inner}"`,
        schema === MEMBER.schema && isConstraintName(inner)
          ? "It belongs in static constraints."
          : suggest(inner, Object.keys(schema)),
      );
  }
  return read;
}

/** Checks one class's own `static mapping`. `fields` includes the inherited ones. */
export function readMapping(
  declaration: ClassDeclaration,
  fields: string[],
  problems: Diagnostics,
): ClassMapping {
  const mapping: ClassMapping = { members: new Map(), locations: new Map() };
  for (const [key, entry] of declaration.mapping) {
    mapping.locations.set(key, entry.location);
    const classAccepts = Object.hasOwn(CLASS_SCHEMA, key) ? CLASS_SCHEMA[key] : undefined;
    // A property may be called `table` or `order`; its mapping is the one that is an object.
    const isMember =
      key !== "id" && fields.includes(key) && (!classAccepts || !classAccepts.test?.(entry.value));
    if (isMember) {
      const member = accept(key, entry, MEMBER, problems) as MemberMapping | undefined;
      if (typeof member?.joinTable === "string") member.joinTable = { name: member.joinTable };
      if (member) mapping.members.set(key, member);
    } else if (classAccepts) {
      Object.assign(mapping, { [key]: accept(key, entry, classAccepts, problems) });
    } else {
      const hint = suggest(key, [...Object.keys(CLASS_SCHEMA), ...fields]);
      problems.add(entry.location, `"${key}" is neither a mapping nor a property`, hint);
    }
  }
  return mapping;
}

/** A class's mapping on top of its ancestors'. The table and discriminator are not inherited. */
export function inheritMapping(ancestry: ClassMapping[]): ClassMapping {
  const own = ancestry.at(-1);
  return Object.assign({}, ...ancestry, {
    table: own?.table,
    discriminator: own?.discriminator,
    members: new Map(ancestry.flatMap(({ members }) => [...members])),
    locations: new Map(ancestry.flatMap(({ locations }) => [...locations])),
  }) as ClassMapping;
}

export function sortKeys({ sort, order = "asc" }: Pick<ClassMapping, "sort" | "order">): SortKey[] {
  if (typeof sort === "string") return [{ path: sort, order }];
  return Object.entries(sort ?? {}).map(([path, direction]) => ({ path, order: direction }));
}
