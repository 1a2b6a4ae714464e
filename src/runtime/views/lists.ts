import { valueType } from "../../model/value-types/index.js";
import { currentUrl, isAvailable, url } from "../http/links.js";
import { collectionAt, isSortable, MAX_PAGE_SIZE } from "../http/list-query.js";
import { countAllUrl, TOTAL_PARAMETER } from "../http/lists/counting.js";
import { currentRequest } from "../http/request-context.js";
import { memberLabel } from "../i18n/labels.js";
import { currentLocale } from "../i18n/messages.js";
import { entityOf, type Entity } from "../records/entity.js";
import type { DomainType, Page } from "../records/query-types.js";
import { searchedProperties } from "../records/query/search.js";
import { memoize } from "../support/memoize.js";

const PAGES_AROUND = 2;
const PAGE_SIZES = [10, 25, 50, MAX_PAGE_SIZE];
const KEPT_BY_SEARCH = ["sort", "order", "max"];

export interface List {
  search: string;
  isSearchable: boolean;
  /** Whether a search or a filter is hiding rows. */
  isNarrowed: boolean;
  /** Whether a filter has been searched for its choices, and none is chosen yet. */
  isChoosing: boolean;
  /** The parameters that a new search keeps. */
  kept: { name: string; value: string }[];
  exportUrl?: string;
}

/** What a list shows around its rows in this request: the search box and the export link. */
export function listOf(type: DomainType): List {
  const { url: requested } = currentRequest();
  const given = [...requested.searchParams].filter(([, value]) => value !== "");
  return {
    search: requested.searchParams.get("q") ?? "",
    isSearchable: searchedProperties(entityOf(type)).length > 0,
    isNarrowed: given.some(
      ([name]) => ![...KEPT_BY_SEARCH, "offset", "lang", TOTAL_PARAMETER].includes(name),
    ),
    isChoosing: given.some(
      ([name]) =>
        name.endsWith(".search") && !requested.searchParams.get(name.replace(/\.search$/, "")),
    ),
    kept: given
      .filter(([name]) => KEPT_BY_SEARCH.includes(name) || collectionAt(entityOf(type), name))
      .map(([name, value]) => ({ name, value })),
    exportUrl: isAvailable({ action: "export" })
      ? currentUrl({ max: null, offset: null }, url({ action: "export" }))
      : undefined,
  };
}

export interface Sorting {
  sortUrl?: string;
  /** The value of `aria-sort`. */
  sorted?: "ascending" | "descending";
}

export interface ListColumn {
  label: string;
  isNumeric: boolean;
  /** Whether its text is what the record is called, and so links to it. */
  namesRecord: boolean;
  sorting(): Sorting;
}

/** By language, then by path. Every cell asks for its column. */
const columns = new WeakMap<Entity, Map<string, Map<string, ListColumn>>>();

/** A list's column for one property: its heading, and how to sort by it. */
export function columnOf(type: DomainType, path: string): Readonly<ListColumn> {
  const entity = entityOf(type);
  const byLocale = memoize(columns, entity, () => new Map());
  const byPath = memoize(byLocale, currentLocale(), () => new Map());
  return memoize(byPath, path, () => describeColumn(entity, path));
}

function describeColumn(entity: Entity, path: string): ListColumn {
  const member = entity.member(path);
  const canSort = isSortable(entity, path);
  return {
    isNumeric: member.kind === "value" && valueType(member).input === "number",
    namesRecord: entity.labelProperty === member,
    label: memberLabel(entity, member),
    sorting() {
      const { searchParams } = currentRequest().url;
      const direction = searchParams.get("order") === "desc" ? "descending" : "ascending";
      const sorted = searchParams.get("sort") === path ? direction : undefined;
      const query = { sort: path, order: sorted === "ascending" ? "desc" : "asc", offset: null };
      return { sortUrl: canSort ? currentUrl(query) : undefined, sorted };
    },
  };
}

export interface Pager {
  first: number;
  last: number;
  previousUrl?: string;
  nextUrl?: string;
  /** The same page with its exact total, if counting stopped short of that. */
  countUrl?: string;
  /** The first, the nearby and, if it is known, the last page; null marks a gap. */
  pages: ({ number: number; url: string; isCurrent: boolean } | null)[];
  /** The page sizes on offer; none if the smallest holds every row. */
  sizes: { size: number; url: string; isCurrent: boolean }[];
}

/**
 * The links to the other pages of a list. `parameter` is the query parameter that holds the offset.
 * If that lies beyond the last row, as it can after a delete, the visitor is sent to the last page.
 *
 * @example
 * const { previousUrl, nextUrl } = pagerOf(await Race.page());
 */
export function pagerOf(page: Page<unknown>, parameter = "offset"): Pager {
  const { items, total, isCapped, max, offset } = page;
  const at = (start: number): string => currentUrl({ [parameter]: start > 0 ? start : null });
  const known = isCapped ? total + 1 : total;
  const count = Math.ceil(known / max);
  const request = currentRequest();
  const asked = Number(request.url.searchParams.get(parameter));
  if (items.length === 0 && !isCapped && total > 0 && asked >= total)
    request.lastPageUrl = at((count - 1) * max);
  const current = Math.floor(offset / max) + 1;
  const near = Array.from(
    { length: 2 * PAGES_AROUND + 1 },
    (_, index) => current - PAGES_AROUND + index,
  );
  const shown = near.filter((each) => each > 1 && each <= count);
  const numbers = [...new Set([1, ...shown, ...(isCapped ? [] : [count])])];
  const pages: Pager["pages"] = (count > 1 ? numbers : []).flatMap((number, index) => [
    ...(index > 0 && numbers[index - 1] !== number - 1 ? [null] : []),
    { number, url: at((number - 1) * max), isCurrent: number === current },
  ]);
  return {
    first: Math.min(offset + 1, total),
    last: Math.min(offset + items.length, total),
    previousUrl: offset > 0 ? at(Math.min(offset - max, (count - 1) * max)) : undefined,
    nextUrl: offset + max < known ? at(offset + max) : undefined,
    countUrl: isCapped ? countAllUrl() : undefined,
    sizes: (known > Math.min(max, ...PAGE_SIZES) ? PAGE_SIZES : []).map((size) => ({
      size,
      url: currentUrl({ max: size, [parameter]: offset - (offset % size) || null }),
      isCurrent: size === max,
    })),
    pages: isCapped ? [...pages, null] : pages,
  };
}
