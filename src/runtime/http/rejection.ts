import { html } from "hono/html";
import type { StaleRecordError, ValidationError } from "../records/errors.js";
import { formRecordOf } from "../records/associations/inline-rows.js";
import { stateOf } from "../records/state.js";
import { currentRequest } from "./request-context.js";

/**
 * The page for a failed validation. A form shows only its own record's errors, so any that the page
 * turns out to lack are put in its notice.
 */
export async function pageWithErrors(
  { record, errors }: ValidationError,
  render: () => Promise<Response>,
): Promise<Response> {
  // A rollback takes back the errors that were found while writing.
  stateOf(record).errors = errors;
  const response = await render();
  const page = await response.clone().text();
  const unseen = errors
    .map(({ message }) => message)
    .filter((message) => !page.includes(String(html`${message}`)));
  if (unseen.length === 0) return response;
  currentRequest().notice = { kind: "error", text: [...new Set(unseen)].join(" ") };
  return render();
}

/** Having been told, the person may save again to overwrite: the record, and the rows of its form. */
export function allowOverwrite({ record }: StaleRecordError): void {
  const owner = formRecordOf(record);
  const rows = [...(stateOf(owner).sentRows?.values() ?? [])].flat();
  for (const each of [owner, ...rows.map((row) => row.record)])
    stateOf(each).expectedVersion = undefined;
}
