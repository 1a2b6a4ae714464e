import type { Member } from "../../../model/types.js";
import { INVALID, parseText } from "../../../model/value-types/index.js";
import { t } from "../../i18n/messages.js";
import { entityNamed } from "../../records/entity.js";
import { keyFromId } from "../../records/ids.js";
import { HttpError } from "../http-error.js";
import { currentUrl } from "../links.js";
import { currentRequest } from "../request-context.js";

const MAX_COUNTED = 10_000;

/** Says whether to count every match. No property can have its name, as one can have `total`. */
export const TOTAL_PARAMETER = "_total";

export interface Counting {
  /** Stops counting at 10,000, unless the address has `_total=true`. Then look at `isCapped`. */
  capped?: boolean;
}

/** Where the page being answered stops counting; undefined if it does not. */
export function countLimit({ capped }: Counting): number | undefined {
  return capped && flag(TOTAL_PARAMETER) !== true ? MAX_COUNTED : undefined;
}

/** The page being answered, with exact counts. */
export function countAllUrl(): string {
  return currentUrl({ [TOTAL_PARAMETER]: "true" });
}

export const isFlag = (text: string): boolean => text === "true" || text === "false";

/** Whether `total=false` names a value of the class's own `total`, and so has to stay a filter. */
export function takesFlags(member: Member): boolean {
  if (member.kind !== "value") return keyFromId(entityNamed(member.target), "false") !== undefined;
  const item: Member = member.type === "list" ? { ...member, type: "enum" } : member;
  return ["true", "false"].some((text) => parseText(text, item) !== INVALID);
}

/** The `true` or `false` among a parameter's values. Any other is refused. */
export function flag(
  name: string,
  texts = currentRequest().url.searchParams.getAll(name),
): boolean | undefined {
  const [text, ...others] = new Set(texts.filter(Boolean));
  if (text === undefined) return undefined;
  if (!isFlag(text) || others.length > 0) throw new HttpError(400, t("error.bad.parameter", name));
  return text === "true";
}

/** A page as JSON gives it when no total is wanted. Anything else stays as it is. */
export function withoutTotal(data: unknown): unknown {
  if (!(data instanceof Object && "items" in data && "total" in data)) return data;
  const { total: _, isCapped, ...rest } = data as typeof data & { isCapped?: boolean };
  const isEmpty = Array.isArray(data.items) && data.items.length === 0;
  return { ...rest, hasMore: isCapped === true && !isEmpty };
}
