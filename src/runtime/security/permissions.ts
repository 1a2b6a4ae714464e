/** A wildcard permission: parts, each a set of lower-case items. */
export type Permission = string[][];

/** As Java splits: empty pieces at the end are dropped. */
function split(text: string, separator: string): string[] {
  const pieces = text.split(separator);
  while (text !== "" && pieces.at(-1) === "") pieces.pop();
  return pieces;
}

export function parsePermission(text: string): Permission {
  const trimmed = typeof text === "string" ? text.trim().toLowerCase() : "";
  const parts = trimmed === "" ? [] : split(trimmed, ":").map((part) => split(part, ","));
  if (parts.length > 0 && parts.every((part) => part.length > 0)) return parts;
  throw new TypeError(
    `${JSON.stringify(text)} is not a permission, such as "race:show" or "race:edit,update:7".`,
  );
}

/**
 * Whether text is a well-formed permission. One with an empty item is not: `race:edit:` would grant
 * more than it seems to.
 */
export function isPermission(text: string): boolean {
  return /^[^\s:,]+([:,][^\s:,]+)*$/.test(text);
}

export function covers(held: Permission, wanted: Permission): boolean {
  return held.every(
    (part, index) =>
      part.includes("*") || (wanted[index]?.every((item) => part.includes(item)) ?? false),
  );
}

/**
 * Whether holding one permission grants another, by Shiro's rules. Throws if either is malformed.
 *
 * @example
 * implies("race:*", "race:edit:7"); // true
 * implies("race:show", "race:edit"); // false
 */
export function implies(held: string, wanted: string): boolean {
  return covers(parsePermission(held), parsePermission(wanted));
}
