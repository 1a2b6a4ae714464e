import { t } from "../../i18n/messages.js";
import type { Query } from "../../records/query/finders.js";
import { HttpError } from "../http-error.js";
import { Params } from "../params.js";
import { currentRequest } from "../request-context.js";

/** The action of a controller that runs another on each selected row. */
export const SELECTION_ACTION = "applyToSelected";

/** They are changed in one transaction, which holds its locks until the last is done. */
export const MAX_SELECTED = 1000;

/** Some rows by their ids, or all that match, with the number that the sender takes them to be. */
export type Selection = { ids: string[] } | { expected?: number };

/** What the body sent under a name. The query string is the list's, where a name is a filter. */
export function sent(name: string): string[] {
  const request = currentRequest();
  return new Params({ ...request, variables: {}, url: new URL(request.url.origin) }).list(name);
}

export function tooManySelected(): HttpError {
  return new HttpError(413, t("selection.too.many", MAX_SELECTED));
}

/** The rows that the request names. */
export function requestedSelection(): Selection {
  const [all = "false"] = sent("all");
  if (all === "true") return {};
  if (/^\d+$/.test(all)) return { expected: Number(all) };
  if (all !== "false") throw new HttpError(400, t("error.bad.parameter", "all"));
  const ids = [...new Set(sent("ids"))];
  if (ids.length === 0) throw new HttpError(400, t("selection.empty"));
  if (ids.length > MAX_SELECTED) throw tooManySelected();
  return { ids };
}

/** Keeps an export to the rows that the list's form posted. */
export function withinSelection(query: Query): Query {
  if (currentRequest().action !== "export" || sent("action")[0] !== "export") return query;
  const selection = requestedSelection();
  if (!("ids" in selection)) return query;
  return { ...query, where: { ...query.where, id: { inList: selection.ids } } };
}
