import { isProperty, shownMembers } from "../../../model/members.js";
import type { Property } from "../../../model/types.js";
import { valueType } from "../../../model/value-types/index.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, anyOf, column, keyIn, MAIN } from "../../database/fragments.js";
import type { Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { keysOf, likeInAnyCase } from "./where.js";

const MAX_SEARCH_WORDS = 10;

export function searchWords(search: string): string[] {
  return search.replaceAll("\0", " ").split(/\s+/).filter(Boolean).slice(0, MAX_SEARCH_WORDS);
}

export function searchedProperties(entity: Entity): Property[] {
  return shownMembers(entity.members)
    .filter(isProperty)
    .filter((property) => valueType(property).searchable);
}

/** Each word must occur in some text that the pages show, or the whole must be `#` and the id. */
export function searchCondition(
  entity: Entity,
  search: string,
  properties = searchedProperties(entity),
): Sql {
  const texts = properties.map((property) => column(MAIN, property.column));
  const hasWords = searchWords(search).map((word) => {
    const pattern = `%${word.replace(/[\\%_]/g, "\\$&")}%`;
    return anyOf(texts.map((text) => likeInAnyCase(text, pattern)));
  });
  const id = /^#(.+)/.exec(search.trim())?.[1];
  return anyOf([allOf(hasWords), keyIn(MAIN, keyColumnsOf(entity), keysOf(entity, [id]))]);
}
