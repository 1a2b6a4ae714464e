import { currentUrl, findUrl, isAvailable } from "../http/links.js";
import { SELECTION_ACTION } from "../http/lists/selection.js";
import { currentRequest } from "../http/request-context.js";
import { entityOf } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";

/** Where a list's selected rows are posted; undefined if this page's rows cannot be selected. */
export function selectionOf(
  type: DomainType,
): { actionUrl: string; exportUrl?: string } | undefined {
  const { controller, action: current } = currentRequest();
  if (current !== "index" || controller?.entity !== entityOf(type)) return undefined;
  const [actionUrl, exportUrl] = [SELECTION_ACTION, "export"].map((action) => {
    const path = isAvailable({ action }) ? findUrl({ action }) : undefined;
    return path && currentUrl({}, path);
  });
  return actionUrl ? { actionUrl, exportUrl } : undefined;
}
