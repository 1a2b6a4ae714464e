import { callsIn, type Expression } from "../groovy/expressions.js";
import type { Classes, Imported } from "./classes.js";
import { constantOf } from "./constants.js";

/** The names that a map of options has, or that a closure sets. Undefined for anything else. */
function optionsIn(value: Expression): string[] | undefined {
  if (value.kind === "list") return [...value.named.keys()];
  return value.kind === "closure" ? callsIn(value).map(({ name }) => name) : undefined;
}

/** The Searchable and Elasticsearch plugins' `static searchable`: true, a map of options or a closure. */
export function readSearchable(classes: Classes, { type, draft }: Imported): void {
  const { value, from } = classes.staticValue(type, "searchable");
  if (!value || draft.isPlain) return;
  const location = from.fields.find(({ name }) => name === "searchable")?.location ?? type.location;
  const constant = constantOf(classes.project, from, value);
  const options = optionsIn(value);
  if (typeof constant === "boolean") draft.isSearchable = constant;
  else if (options) draft.isSearchable = true;
  else draft.notes.push({ location, message: "searchable is not translated" });
  if (!options?.length) return;
  const names = [...new Set(options)].filter(Boolean).join(", ");
  draft.notes.push({
    location,
    message: `the options of searchable are left out${names && ` (${names})`}: a search looks in every text that pages show`,
  });
}
