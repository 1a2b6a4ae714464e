import { isCollection, isShown, memberAt, shownMembers, topOf } from "../../model/members.js";
import { propertyName } from "../../model/names.js";
import type { Collection, Member } from "../../model/types.js";
import { INVALID, isText, parseText, valueType } from "../../model/value-types/index.js";
import { t } from "../i18n/messages.js";
import { allEntities, entityNamed, type Entity } from "../records/entity.js";
import { DEFAULT_PAGE_SIZE, type Query } from "../records/query/finders.js";
import type { Fields } from "../records/state.js";
import { mayList } from "./disclosure.js";
import { HttpError } from "./http-error.js";
import { isAvailable } from "./links.js";
import { boundOf, ENDS, isOrdered } from "./lists/bounds.js";
import { flag, isFlag, takesFlags, TOTAL_PARAMETER } from "./lists/counting.js";
import { controllerFor } from "./site.js";

export const MAX_PAGE_SIZE = 100;
export const MAX_SEARCH_LENGTH = 200;
const MAX_SORT_DEPTH = 4;
const MAX_FILTER_VALUES = 100;

const RESERVED = ["max", "offset", "sort", "order", "q", "lang"];

/** The query parameter that filters by a member. */
export function filterParameter({ path }: Member): string {
  return RESERVED.includes(path) ? `filter.${path}` : path;
}

/** Hidden members are left out: filtering or sorting by one would reveal it. */
export function filterableMembers(entity: Entity): Member[] {
  return shownMembers(entity.members).filter(
    (member) =>
      member.kind !== "value" ||
      valueType(member).sortable ||
      isText(member) ||
      member.type === "list",
  );
}

export function isSortable(entity: Entity, path: string): boolean {
  if (path === "id") return true;
  const [first = "", ...rest] = path.split(".");
  const head = memberAt(entity.members, first);
  if (head?.kind === "reference" && isShown(head)) {
    if (rest.length === 0) return true;
    const [target, inner] = [entityNamed(head.target), rest.join(".")];
    const isLabel =
      inner === "id" || (inner === target.labelProperty?.path && showsItsLabel(target));
    return (
      rest.length < MAX_SORT_DEPTH && (isLabel || mayList(target)) && isSortable(target, inner)
    );
  }
  const member = shownMembers(entity.members).find((each) => each.path === path);
  return member?.kind === "value" && (valueType(member).sortable || isText(member));
}

/** A reference sorts by a property that its target's `toString` may not show. Unless that is open, it sorts by id. */
function discreetSort(entity: Entity, path: string): string {
  let target = entity;
  for (const name of path.split(".")) {
    const member = memberAt(target.members, name);
    if (member?.kind !== "reference") return path;
    target = entityNamed(member.target);
  }
  return showsItsLabel(target) || mayList(target) ? path : `${path}.id`;
}

const showsItsLabel = ({ family }: Entity): boolean => !family.some(({ spec }) => spec.hasToString);

export function wholeNumber(text: string | null | undefined): number | undefined {
  return /^\d+$/.test(text ?? "") ? Math.min(Number(text), Number.MAX_SAFE_INTEGER) : undefined;
}

function refuse(parameter: string): never {
  throw new HttpError(400, t("error.bad.parameter", parameter));
}

/** The paging, sorting, search and filters that a list's URL asks for. */
export function parseListQuery(entity: Entity, parameters: URLSearchParams): Query {
  const sort = parameters.get("sort") || undefined;
  const order = parameters.get("order")?.toLowerCase();
  const search = parameters.get("q") ?? undefined;
  if (sort && !isSortable(entity, sort)) refuse("sort");
  refuseUnknownPaths(entity, parameters);
  if (search && search.length > MAX_SEARCH_LENGTH) refuse("q");
  return {
    max: Math.min(wholeNumber(parameters.get("max")) || DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE),
    offset: wholeNumber(parameters.get("offset")) ?? 0,
    sort: sort && discreetSort(entity, sort),
    order: order === "desc" ? "desc" : undefined,
    search,
    ...(parameters.size > 0 && {
      where: filters(entity, parameters),
      within: owner(entity, parameters),
    }),
  };
}

/** The member that `total=` filters by, if the class has one. */
export function totalFilter(entity: Entity): Member | undefined {
  return filterableMembers(entity).find(({ path }) => path === "total");
}

/** Takes a JSON list's `total=true` or `total=false` out of its parameters, and leaves the filters. */
export function splitTotal(
  entity: Entity,
  parameters: URLSearchParams,
): { wantsTotal: boolean; rest: URLSearchParams } {
  const texts = parameters.getAll("total");
  const member = texts.length > 0 ? totalFilter(entity) : undefined;
  const flags = member ? texts.filter((text) => isFlag(text) && !takesFlags(member)) : texts;
  const wishes = [flag("total", flags), flag(TOTAL_PARAMETER)];
  const rest = [...parameters].filter(([name, text]) => name !== "total" || !flags.includes(text));
  return { wantsTotal: !wishes.includes(false), rest: new URLSearchParams(rest) };
}

function suffixesOf(member: Member): string[] {
  return ["", ".search", ...(isOrdered(member) ? ENDS.map((end) => `.${end}`) : [])];
}

/** A filter that was passed over would give every row as if it had matched. */
function refuseUnknownPaths(entity: Entity, parameters: URLSearchParams): void {
  for (const parameter of parameters.keys()) {
    const path = parameter.replace(/^filter\./, "");
    const isProperty = topOf(path) === "id" || memberAt(entity.members, topOf(path));
    if (!path.includes(".") || !isProperty) continue;
    const isKnown = filterableMembers(entity).some((each) =>
      suffixesOf(each).some((suffix) => path === each.path + suffix),
    );
    if (!isKnown && !collectionAt(entity, parameter)) refuse(parameter);
  }
}

function filters(entity: Entity, parameters: URLSearchParams): Fields {
  const where: Fields = {};
  for (const member of filterableMembers(entity)) {
    const condition = { ...equality(member, parameters), ...bounds(member, parameters) };
    if (Object.keys(condition).length === 0) continue;
    const outer = member.path.split(".").slice(0, -1);
    const holder = outer.reduce((within, name) => (within[name] ??= {}) as Fields, where);
    holder[member.name] = condition;
  }
  return where;
}

function textsOf(parameters: URLSearchParams, ...names: string[]): string[] {
  return [...new Set(names)].flatMap((name) => parameters.getAll(name)).filter(Boolean);
}

function equality(member: Member, parameters: URLSearchParams): Fields {
  const texts = textsOf(parameters, filterParameter(member), `filter.${member.path}`);
  if (texts.length === 0) return {};
  const values = texts.map((text) => filterValue(member, text));
  if (values.includes(INVALID) || values.length > MAX_FILTER_VALUES) refuse(member.path);
  const holdsMany = isCollection(member) || (member.kind === "value" && member.type === "list");
  return holdsMany ? { contains: values[0] } : { inList: values };
}

function bounds(member: Member, parameters: URLSearchParams): Fields {
  const condition: Fields = {};
  if (!isOrdered(member)) return condition;
  for (const end of ENDS) {
    const name = `${member.path}.${end}`;
    const [text, ...others] = new Set(textsOf(parameters, name, `filter.${name}`));
    if (text === undefined) continue;
    const bound = boundOf(member, end, text);
    if (bound === INVALID || others.length > 0) refuse(name);
    Object.assign(condition, bound);
  }
  return condition;
}

function filterValue(member: Member, text: string): unknown {
  if (member.kind !== "value") return text;
  return parseText(text, member.type === "list" ? { ...member, type: "enum" } : member);
}

/** The collection of this class's records that `team.players` names. */
export function collectionAt(
  entity: Entity,
  parameter: string,
): { owner: Entity; collection: Collection } | undefined {
  const [className, name] = parameter.split(".");
  const holder = name && allEntities().find((each) => propertyName(each.name) === className);
  const collection = holder && memberAt(holder.members, name);
  if (!collection || !isCollection(collection) || !isShown(collection) || !holder.table)
    return undefined;
  return entityNamed(collection.target).family.includes(entity)
    ? { owner: holder, collection }
    : undefined;
}

/** `team.players=7` keeps to the members of that team's collection, for someone who may see that team. */
function owner(entity: Entity, parameters: URLSearchParams): Query["within"] {
  for (const [parameter, id] of parameters) {
    const found = collectionAt(entity, parameter);
    if (!found) continue;
    const controller = controllerFor(found.owner, "show")?.name;
    const mayShow = controller && isAvailable({ controller, action: "show", id });
    return mayShow || mayList(found.owner) ? { ...found, id } : refuse(parameter);
  }
  return undefined;
}
