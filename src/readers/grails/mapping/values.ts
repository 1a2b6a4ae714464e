import { sqlName } from "../../../model/names.js";
import type { Expression } from "../../groovy/expressions.js";
import type { Classes, Imported } from "../classes.js";
import { constantOf } from "../constants.js";

/** These tune Hibernate, or are read apart from the other keys. */
export const HARMLESS =
  /^(cache|lazy|batchSize|fetch|autoImport|autowire|dynamicInsert|dynamicUpdate|comment|length|precision|scale|params|cascadeValidate|ignoreNotFound)$/;

const unquoted = (name: unknown): unknown =>
  typeof name === "string" ? name.replace(/^[`"](.*)[`"]$/, "$1") : name;

/** A constant in a mapping block, without the quotes that Hibernate wants round a keyword. */
export function mappedValue(
  { project }: Classes,
  { type }: Imported,
  expression?: Expression,
): unknown {
  const value = constantOf(project, type, expression);
  return value instanceof Map
    ? Object.fromEntries([...value].map(([key, each]) => [key, unquoted(each)]))
    : unquoted(value);
}

export function settingOf(classes: Classes, of: Imported, name: string): unknown {
  const call = classes
    .block(of.type, "mapping")
    .findLast(
      (each) =>
        each.name === name &&
        !each.problem &&
        (each.positional.length > 0 || each.named.has("name")),
    );
  return mappedValue(classes, of, call?.positional[0] ?? call?.named.get("name"));
}

export function tableOf(classes: Classes, of: Imported): string {
  const table = settingOf(classes, of, "table");
  return typeof table === "string" ? table : sqlName(of.type.name);
}
