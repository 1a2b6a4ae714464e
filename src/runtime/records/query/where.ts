import { sql } from "kysely";
import { itemAt } from "../../../model/arrays.js";
import { memberAt } from "../../../model/members.js";
import { hasSortIndex } from "../../../model/sort-indexes.js";
import { suggest } from "../../../model/suggest.js";
import type { Collection, HasOne, Member, Property, Reference } from "../../../model/types.js";
import {
  INVALID,
  isScalar,
  isText,
  toStored,
  valueType,
} from "../../../model/value-types/index.js";
import { isArrayType, isSetType } from "../../../model/value-types/sql-types.js";
import { dialect } from "../../database/connection.js";
import { foldCase, type Operator, type Sql } from "../../database/dialect.js";
import {
  allOf,
  anyOf,
  column,
  columnsEqual,
  keyIn,
  MAIN,
  negate,
  tableAs,
} from "../../database/fragments.js";
import { idIn } from "../assign.js";
import { linkOf } from "../associations/links.js";
import { entityNamed, type Entity } from "../entity.js";
import { QueryError } from "../errors.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import { mayLeadOutOfSight } from "../scopes/rules.js";
import { refersToVisible, type Visibility } from "../scopes/visibility.js";
import type { Fields } from "../state.js";
import { comparison } from "./comparison.js";
import { ofClass } from "./of-class.js";

/** What a comparator can ask of a property. An operation that does not suit it is absent. */
interface Operand {
  isNull: Sql;
  isIn?(values: readonly unknown[]): Sql;
  compare?(operator: "<" | "<=" | ">" | ">=", value: unknown): Sql;
  text?: Sql;
  isEmpty?: Sql;
  contains?(value: unknown): Sql;
}

type Comparator = (operand: Operand, value: unknown) => Sql | undefined;

const holds = (condition: Sql | undefined, wanted: unknown): Sql | undefined =>
  condition && (wanted ? condition : negate(condition));

const equal: Comparator = (operand, value) =>
  value === null ? operand.isNull : operand.isIn?.([value]);

const between: Comparator = ({ compare }, range) =>
  compare && Array.isArray(range)
    ? allOf([compare(">=", range[0]), compare("<=", range[1])])
    : undefined;

/** SQLite takes no more parameters than a few thousand above this. */
export const MAX_LIST_LENGTH = 30_000;

const inList: Comparator = ({ isIn }, values) => {
  if (!Array.isArray(values)) return undefined;
  if (values.length > MAX_LIST_LENGTH)
    throw new QueryError(`A list in a query holds at most ${MAX_LIST_LENGTH} values.`);
  return isIn?.(values);
};

/** A backslash with nothing to escape stands for itself. */
const patternOf = (value: unknown): string =>
  String(value).replace(/\\.?/gs, (found) => found.padEnd(2, "\\"));

const COMPARATORS: Record<string, Comparator> = {
  equal,
  notEqual: (operand, value) => holds(equal(operand, value), false),
  lessThan: ({ compare }, value) => compare?.("<", value),
  lessThanEquals: ({ compare }, value) => compare?.("<=", value),
  greaterThan: ({ compare }, value) => compare?.(">", value),
  greaterThanEquals: ({ compare }, value) => compare?.(">=", value),
  between,
  inRange: between,
  inList,
  notInList: (operand, values) => holds(inList(operand, values), false),
  like: ({ text }, pattern) => text && dialect().like(text, patternOf(pattern)),
  ilike: ({ text }, pattern) => text && likeInAnyCase(text, patternOf(pattern)),
  rlike: ({ text }, pattern) => text && dialect().matches(text, String(pattern)),
  isNull: ({ isNull }, wanted) => holds(isNull, wanted),
  isNotNull: ({ isNull }, wanted) => holds(isNull, !wanted),
  isEmpty: ({ isEmpty }, wanted) => holds(isEmpty, wanted),
  isNotEmpty: ({ isEmpty }, wanted) => holds(isEmpty, !wanted),
  contains: ({ contains }, value) => contains?.(value),
};

function likeInAnyCase(text: Sql, pattern: string): Sql {
  return dialect().like(dialect().foldCase(text), foldCase(pattern));
}

function isPlainObject(value: unknown): value is Fields {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

export function whereCondition(
  entity: Entity,
  where: object,
  visible: Visibility,
  prefix = "",
): Sql {
  return allOf(
    Object.entries(where).map(([name, condition]: [string, unknown]) => {
      const path = prefix + name;
      if (name === "or" && Array.isArray(condition) && !memberAt(entity.members, path)) {
        return anyOf(
          condition.map((each: object) => whereCondition(entity, each, visible, prefix)),
        );
      }
      if (path === "id") return test(keyOperand(entity, keyColumnsOf(entity)), condition, path);
      const member = entity.member(path);
      if (member.kind !== "embedded")
        return test(operandOf(entity, member, visible), condition, path);
      if (condition) return whereCondition(entity, condition, visible, `${path}.`);
      const absent = Object.fromEntries(member.members.map((inner) => [inner.name, condition]));
      return whereCondition(entity, absent, visible, `${path}.`);
    }),
  );
}

/** Whether a `where` keeps a property that has an index to a range. */
export function hasIndexedBound({ model, members }: Entity, where: object): boolean {
  return Object.entries(where).some(([name, condition]: [string, unknown]) => {
    const member = memberAt(members, name);
    return (
      member?.kind === "value" &&
      hasSortIndex(model, member) &&
      isPlainObject(condition) &&
      Object.keys(condition).some((each) => /^(lessThan|greaterThan|between|inRange)/.test(each))
    );
  });
}

function test(operand: Operand, condition: unknown, path: string): Sql {
  const comparators =
    isPlainObject(condition) && !("id" in condition) ? condition : { equal: condition };
  return allOf(
    Object.entries(comparators).map(([name, value]) => {
      // Leaving the condition out would quietly match every row.
      if (value === undefined)
        throw new QueryError(`The condition on ${path} is undefined; use null.`);
      if (name === "not") return negate(test(operand, value, path));
      if (!Object.hasOwn(COMPARATORS, name)) {
        throw new QueryError(
          `Unknown comparator "${name}". ${suggest(name, Object.keys(COMPARATORS))}`,
        );
      }
      const built = COMPARATORS[name]?.(operand, value);
      if (!built)
        throw new QueryError(`"${name}" does not suit ${path} or the value given for it.`);
      return built;
    }),
  );
}

function operandOf(
  entity: Entity,
  member: Exclude<Member, { kind: "embedded" }>,
  visible: Visibility,
): Operand {
  if (member.kind === "value") return propertyOperand(entity, member);
  if (member.kind === "reference") return referenceOperand(member, visible);
  return memberOperand(entity, member, visible);
}

/** A reference to a row that is out of sight counts as empty. */
function referenceOperand(reference: Reference, visible: Visibility): Operand {
  const target = entityNamed(reference.target);
  const operand = keyOperand(target, reference.columns);
  const isVisible =
    mayLeadOutOfSight(reference) && refersToVisible(MAIN, reference.columns, target, visible);
  if (!isVisible) return operand;
  const { isIn, compare } = operand;
  return {
    isNull: negate(isVisible),
    isIn: isIn && ((values) => allOf([isIn(values), isVisible])),
    compare: compare && ((operator, value) => allOf([compare(operator, value), isVisible])),
  };
}

export function keysOf(target: Entity, values: readonly unknown[]): unknown[][] {
  return values.map((value) => keyFromId(target, idIn(value))).filter((key) => key !== undefined);
}

function keyOperand(target: Entity, columns: string[]): Operand {
  const first = column(MAIN, itemAt(columns, 0));
  return {
    isNull: sql`${first} is null`,
    isIn: (values) => keyIn(MAIN, columns, keysOf(target, values)),
    compare:
      columns.length === 1
        ? (operator, value) => sql`${first} ${sql.raw(operator)} ${idIn(value) ?? null}`
        : undefined,
  };
}

function memberOperand(entity: Entity, member: Collection | HasOne, visible: Visibility): Operand {
  const { table, ownerColumns, memberColumns, target, reference } = linkOf(member);
  const exists = (condition?: Sql): Sql =>
    sql`exists (select 1 from ${reference ? rowsAs(target, "link") : tableAs(table, "link")} where ${allOf(
      [
        columnsEqual("link", ownerColumns, MAIN, keyColumnsOf(entity)),
        reference && ofClass(target, "link"),
        refersToVisible("link", memberColumns, target, visible),
        condition,
      ],
    )})`;
  const isIn = (values: readonly unknown[]): Sql =>
    exists(keyIn("link", memberColumns, keysOf(target, values)));
  const isEmpty: Sql = sql`not ${exists()}`;
  if (member.kind === "hasOne") return { isNull: isEmpty, isIn };
  return { isNull: isEmpty, isEmpty, contains: (value) => isIn([value]) };
}

function listOperand(
  { sqlType }: Property,
  stored: Sql,
  keyOf: (item: unknown) => string,
): Pick<Operand, "isEmpty" | "contains"> {
  if (isSetType(sqlType)) {
    return {
      isEmpty: sql`coalesce(${stored}, '') = ''`,
      contains: (item) => sql`find_in_set(${keyOf(item)}, ${stored}) > 0`,
    };
  }
  const items: Sql = isArrayType(sqlType) ? sql`to_jsonb(${stored}::text[])` : stored;
  return {
    isEmpty: sql`coalesce(${dialect().listLength(items)}, 0) = 0`,
    contains: (item) => dialect().listContains(items, keyOf(item)),
  };
}

function propertyOperand(entity: Entity, property: Property): Operand {
  const type = valueType(property);
  const stored = column(MAIN, property.column);
  const isNull: Sql = sql`${stored} is null`;
  const parsed = (input: unknown): unknown => {
    const value = type.parse(input, property);
    if (value !== INVALID) return value;
    throw new QueryError(`The value for ${property.path} is not a valid ${property.type}.`);
  };
  if (property.type === "list") {
    const keyOf = (item: unknown): string => type.toText(parsed([item]), property);
    return { isNull, ...listOperand(property, stored, keyOf) };
  }
  if (!isScalar(property)) return { isNull };
  const compare = (operator: Operator, inputs: readonly unknown[]): Sql =>
    comparison(
      entity,
      property,
      operator,
      inputs.map((input) => toStored(parsed(input), property)),
    );
  return {
    isNull,
    text: isText(property) ? stored : undefined,
    isIn: (values) => (values.length > 0 ? compare("in", values) : anyOf([])),
    compare: type.compare && ((operator, value) => compare(operator, [value])),
  };
}
