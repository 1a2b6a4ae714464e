import type { Context, Next } from "hono";
import { Params } from "../params.js";
import { renderJson } from "../render.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { answerWith } from "../responses.js";

interface Matches {
  options: { value: string; label: string }[];
  hasMore: boolean;
}

const found = new WeakMap<RequestContext, Matches>();

/** What was typed, if the request comes from the combobox with this key. */
export function comboboxText(key: string): string | undefined {
  const params = new Params(currentRequest());
  return params.text("_picker") === key ? (params.text("_picker.text") ?? "") : undefined;
}

export function answerCombobox(matches: Matches): void {
  found.set(currentRequest(), matches);
}

/**
 * A combobox asks for the page that it is on, and gets its own matches in place of the page. So it
 * needs that page's permission, and can learn nothing that the page would not offer.
 */
export async function pickerMatches(context: Context, next: Next): Promise<void> {
  await next();
  const matches = found.get(currentRequest());
  if (matches && context.res.ok) answerWith(context, renderJson(matches));
}
