import type { Member, Property } from "../../model/types.js";
import { INVALID, parseText, valueType } from "../../model/value-types/index.js";
import { mayList } from "../http/disclosure.js";
import { url } from "../http/links.js";
import { collectionAt, filterableMembers, filterParameter } from "../http/list-query.js";
import { ENDS, isOrdered, isWholeDay, type End } from "../http/lists/bounds.js";
import { currentRequest } from "../http/request-context.js";
import { displayValue, entityLabel, memberLabel } from "../i18n/labels.js";
import { t } from "../i18n/messages.js";
import { isReferredToBy } from "../records/associations/link-conditions.js";
import { labelOf } from "../records/domain.js";
import { entityNamed, entityOf, type Entity } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";
import { findAll, findTotal, type Query } from "../records/query/finders.js";
import { optionsOf } from "./forms.js";
import { pick, type Picker } from "./pickers.js";

const MAX_HOLDERS_GATHERED = 10_000;

/** Someone who may not list the target's records learns only of those that this list shows anyway. */
async function visibleTargets(entity: Entity, member: Member): Promise<Query["condition"]> {
  if (member.kind !== "reference" || mayList(entityNamed(member.target))) return undefined;
  const { isCapped } = await findTotal(entity, { countUpTo: MAX_HOLDERS_GATHERED });
  return (visible) => isReferredToBy(entity, member, visible, isCapped);
}

/** A list's filter for one property: its parameter, its label and the choices. */
export async function filterOf(
  type: DomainType,
  path: string,
): Promise<Picker & { name: string; label: string }> {
  const entity = entityOf(type);
  const member = entity.member(path);
  const name = filterParameter(member);
  const { searchParams } = currentRequest().url;
  const chosen = searchParams.get(name) ?? searchParams.get(`filter.${path}`) ?? "";
  const picker =
    member.kind === "value"
      ? { options: optionsOf(entity, member, chosen) }
      : await pick(entityNamed(member.target), path, chosen ? [chosen] : [], {
          only: await visibleTargets(entity, member),
        });
  return { ...picker, name, label: memberLabel(entity, member) };
}

interface Bound {
  label: string;
  attributes: { name: string; type: string; value: string; step?: string };
}

/** The two inputs that keep a list to a range of a date or a number. */
export function rangeOf(type: DomainType, path: string): { label: string; bounds: Bound[] } {
  const entity = entityOf(type);
  const member = entity.member(path);
  if (!isOrdered(member))
    throw new TypeError(`${entity.name}.${path} is not a date, a time or a number.`);
  const { searchParams } = currentRequest().url;
  const bounds = ENDS.map((end) => {
    const name = `${path}.${end}`;
    const value = searchParams.get(name) ?? searchParams.get(`filter.${name}`) ?? "";
    return { label: t(`list.${end}`), attributes: { name, ...inputFor(member, value) } };
  });
  return { label: memberLabel(entity, member), bounds };
}

/** An instant is bounded by days, unless the address has a time, which a date input would drop. */
function inputFor(property: Property, text: string): Omit<Bound["attributes"], "name"> {
  if (property.type === "Date" && (!text || isWholeDay(property, text)))
    return { type: "date", value: text };
  const type = valueType(property);
  const value = parseText(text, property);
  return {
    type: type.input ?? "text",
    value: !text || value === INVALID ? "" : type.toText(value, property),
    step: property.type === "LocalDate" ? undefined : "any",
  };
}

interface ActiveFilter {
  /** Such as "State: NC". */
  text: string;
  /** The same list without it. */
  removeUrl: string;
}

/** The filters and bounds that narrow the list in this request, one for each value. */
export async function activeFiltersOf(type: DomainType): Promise<ActiveFilter[]> {
  const entity = entityOf(type);
  const given = [...currentRequest().url.searchParams].filter(
    ([name, value]) => value !== "" && name !== "offset",
  );
  const active: ActiveFilter[] = [];
  for (const [index, [name, value]] of given.entries()) {
    const text = await describe(entity, name, value);
    const others = new URLSearchParams(given.toSpliced(index, 1)).toString();
    const removeUrl = url({ action: "index" }) + (others && `?${others}`);
    if (text) active.push({ text, removeUrl });
  }
  return active;
}

async function describe(entity: Entity, name: string, text: string): Promise<string | undefined> {
  for (const member of filterableMembers(entity)) {
    const isAt = (end: End): boolean => name.replace(/^filter\./, "") === `${member.path}.${end}`;
    const end = isOrdered(member) ? ENDS.find(isAt) : undefined;
    if (!end && ![filterParameter(member), `filter.${member.path}`].includes(name)) continue;
    const shown =
      member.kind === "value"
        ? valueText(entity, member, text)
        : await recordText(entityNamed(member.target), text, await visibleTargets(entity, member));
    return t(`list.active.${end ?? "is"}`, memberLabel(entity, member), shown);
  }
  const owner = collectionAt(entity, name)?.owner;
  return owner && t("list.active.is", entityLabel(owner), await recordText(owner, text));
}

function valueText(entity: Entity, property: Property, text: string): string {
  const item: Property = isWholeDay(property, text)
    ? { ...property, type: "LocalDate", sqlType: undefined }
    : { ...property, type: property.type === "list" ? "enum" : property.type };
  const value = parseText(text, item);
  return value === INVALID ? text : displayValue(entity, item, value);
}

/** A record that the visitor could not learn of otherwise stays an id. */
async function recordText(
  target: Entity,
  id: string,
  condition?: Query["condition"],
): Promise<string> {
  const [record] =
    condition || mayList(target)
      ? await findAll(target, { condition, where: { id: { inList: [id] } } })
      : [];
  return record ? labelOf(record) : `#${id}`;
}
