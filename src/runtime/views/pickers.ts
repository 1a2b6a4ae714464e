import type { Association } from "../../model/types.js";
import type { Sql } from "../database/dialect.js";
import { allOf } from "../database/fragments.js";
import { mayList } from "../http/disclosure.js";
import { findUrl } from "../http/links.js";
import { MAX_SEARCH_LENGTH } from "../http/list-query.js";
import { countLimit, type Counting } from "../http/lists/counting.js";
import { answerCombobox, comboboxText } from "../http/middleware/picker-matches.js";
import { Params } from "../http/params.js";
import { currentRequest } from "../http/request-context.js";
import { currentLocale } from "../i18n/messages.js";
import { isNotOwnedBy } from "../records/associations/circles.js";
import { collectionNamed } from "../records/associations/collection-changes.js";
import { formRecordOf, inputName } from "../records/associations/inline-rows.js";
import { isNoMemberOf } from "../records/associations/link-conditions.js";
import { asRecord, type Bindable } from "../records/command.js";
import { labelOf, type Domain } from "../records/domain.js";
import { entityNamed, entityOf, type Entity } from "../records/entity.js";
import {
  findAll,
  findIds,
  findTotal,
  membersOf,
  type Query,
  type Total,
} from "../records/query/finders.js";
import { matchesSearch } from "../records/query/search.js";
import type { Id } from "../records/record.js";
import { fieldsOf, isStored, stateOf } from "../records/state.js";
import type { Option } from "./forms.js";

/** A table up to this size is offered whole; a larger one is searched. */
const MAX_PICKER_OPTIONS = 100;
const MAX_MATCHES = 20;
const MAX_LABELS_COMPARED = 1000;

/** A picker's search box, present when the table is too large to be offered whole. */
export interface PickerSearch {
  name: string;
  text: string;
  /** What its combobox asks the page for. The rows of a form share one. */
  key: string;
  /** Where to send the form to search without saving. */
  action?: string;
  /** Whether there are more matches than are offered. */
  hasMore: boolean;
}

export interface Picker {
  options: Option[];
  search?: PickerSearch;
}

export interface CollectionPicker extends Picker {
  /** When searching: stored members, selected if they are to be removed. */
  members: Option[];
  memberCount: number;
  /** Set if counting stopped: there are more members than `memberCount`. */
  isCapped?: boolean;
}

function toOptions(records: Domain[], selected: Set<string>): Option[] {
  const collator = new Intl.Collator(currentLocale(), { numeric: true });
  const options = records.map((record) => {
    const value = String(record.id);
    return { value, label: labelOf(record), selected: selected.has(value) };
  });
  const isSorted = records[0] && entityOf(records[0]).spec.sort.length > 0;
  return isSorted ? options : options.sort((a, b) => collator.compare(a.label, b.label));
}

interface Picking {
  action?: string;
  /** What any record on offer must satisfy. */
  only?: Query["condition"];
  /** What a match of a search must satisfy as well. */
  searched?: Sql;
}

/** One more than are offered, if there are as many. Of a class that is closed to the subject, only the label is searched. */
async function findMatches(target: Entity, search: string, query: Query): Promise<Domain[]> {
  const max = MAX_MATCHES + 1;
  if (mayList(target)) return findAll(target, { ...query, search, max });
  if (!target.spec.hasToString) {
    const searchIn = target.labelProperty ? [target.labelProperty] : [];
    return findAll(target, { ...query, search, searchIn, max });
  }
  // What a toString is made of shows only in its result.
  const candidates = await findAll(target, { ...query, search, max: MAX_LABELS_COMPARED });
  const isMatch = (record: Domain): boolean =>
    search.trim() === `#${record.id}` || matchesSearch(target, labelOf(record), search);
  return candidates.filter(isMatch).slice(0, max);
}

/** The records to choose from, always with the chosen ones among them. */
export async function pick(
  target: Entity,
  path: string,
  chosen: Id[],
  { action, only: condition, searched }: Picking,
): Promise<Picker> {
  const selected = new Set(chosen.map(String));
  const first = await findIds(target, { condition, max: MAX_PICKER_OPTIONS + 1, sort: "id" });
  if (first.length <= MAX_PICKER_OPTIONS)
    return { options: toOptions(await findAll(target, { condition }), selected) };

  const name = `${path}.search`;
  const key = `${target.name}:${path.replace(/\[[^\]]*\]/g, "")}`;
  const asked = comboboxText(key);
  const typed = asked ?? new Params(currentRequest()).text(name) ?? "";
  const text = typed.replace(/\s+/g, " ").trim().slice(0, MAX_SEARCH_LENGTH);
  const matches = await findMatches(target, text, {
    condition: (visible) => allOf([condition?.(visible), searched]),
    sort: "id",
  });
  const hasMore = matches.length > MAX_MATCHES;
  if (asked !== undefined)
    answerCombobox({ options: toOptions(matches.slice(0, MAX_MATCHES), selected), hasMore });
  const kept =
    chosen.length > 0
      ? await findAll(target, { condition, where: { id: { inList: chosen } } })
      : [];
  const others = matches.slice(0, MAX_MATCHES).filter(({ id }) => !selected.has(String(id)));
  return {
    options: [...toOptions(kept, selected), ...toOptions(others, selected)],
    search: { name, text, key, action, hasMore },
  };
}

function searchAction(record: Domain, path: string): string {
  const owner = formRecordOf(record);
  const page =
    findUrl(isStored(owner) ? { action: "edit", id: owner.id } : { action: "create" }) ?? "";
  return `${page}#field-${encodeURIComponent(inputName(record, path))}`;
}

/**
 * The records that a reference's field offers: all of up to 100, or else the matches of a search.
 */
export async function referencePickerOf(bindable: Bindable, name: string): Promise<Picker> {
  const record = asRecord(bindable);
  const member = entityOf(record).member(name) as Association;
  const outside = member.kind === "reference" ? await isNotOwnedBy(record, member) : undefined;
  const current = fieldsOf(record)[name] as Domain | null | undefined;
  return pick(entityNamed(member.target), inputName(record, name), current ? [current.id] : [], {
    only: outside && (() => outside),
    action: searchAction(record, name),
  });
}

/** The records that a collection's field offers, and which of them are members. */
export async function collectionPickerOf(
  record: Domain,
  name: string,
  counting: Counting = {},
): Promise<CollectionPicker> {
  const collection = collectionNamed(record, name);
  const target = entityNamed(collection.target);
  const isInMemory = Object.hasOwn(record, name) || !isStored(record);
  const { add = [], remove = [] } = stateOf(record).pending?.get(name) ?? {};
  const added = (isInMemory ? ((fieldsOf(record)[name] ?? []) as Domain[]) : add).map(
    ({ id }) => id,
  );
  const picker = await pick(target, inputName(record, name), added, {
    action: searchAction(record, name),
    searched: isInMemory ? undefined : isNoMemberOf(record, collection),
  });
  if (isInMemory) return { ...picker, members: [], memberCount: 0 };

  const members = membersOf(record, collection);
  const removed = new Set(remove.map(({ id }) => String(id)));
  const offered = { id: { inList: picker.options.map(({ value }) => value) } };
  const stored = new Set((await findIds(target, { ...members, where: offered })).map(String));
  if (!picker.search) {
    for (const option of picker.options)
      option.selected ||= stored.has(option.value) && !removed.has(option.value);
    return { ...picker, members: [], memberCount: stored.size };
  }
  const { text } = picker.search;
  const matches = await findMatches(target, text, members);
  const { total: memberCount, isCapped }: Total =
    mayList(target) || !text.trim()
      ? await findTotal(target, { ...members, search: text, countUpTo: countLimit(counting) })
      : { total: Math.min(matches.length, MAX_MATCHES), isCapped: matches.length > MAX_MATCHES };
  const leaving =
    removed.size > 0 ? await findAll(target, { where: { id: { inList: [...removed] } } }) : [];
  return {
    options: picker.options.filter(({ value }) => !stored.has(value)),
    search: picker.search,
    members: toOptions(
      [...leaving, ...matches.slice(0, MAX_MATCHES).filter(({ id }) => !removed.has(String(id)))],
      removed,
    ),
    memberCount,
    isCapped,
  };
}
