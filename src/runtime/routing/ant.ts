/** Matches items against a pattern in which `wild` stands for any run of them. Never worse than quadratic. */
function matchesWith<Item>(
  pattern: Item[],
  items: Item[],
  wild: Item,
  fits: (wanted: Item, item: Item) => boolean,
): boolean {
  let [at, lastWild, resumeAt] = [0, -1, 0];
  for (let index = 0; index < items.length;) {
    if (pattern[at] === wild) [lastWild, resumeAt] = [at++, index];
    else if (at < pattern.length && fits(pattern[at] as Item, items[index] as Item))
      [at, index] = [at + 1, index + 1];
    else if (lastWild < 0) return false;
    else [at, index] = [lastWild + 1, ++resumeAt];
  }
  return pattern.slice(at).every((each) => each === wild);
}

function matchesSegment(pattern: string, segment: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === segment;
  return matchesWith(
    pattern.split(""),
    segment.split(""),
    "*",
    (wanted, unit) => wanted === "?" || wanted === unit,
  );
}

/**
 * Whether a path fits an Ant pattern, as Shiro has them: `?` is a character, `*` any in a segment,
 * `**` any segments.
 *
 * @example
 * matchesPath("/race/**", "/race/show/1"); // true
 */
export function matchesPath(pattern: string, path: string): boolean {
  if (pattern == null || path == null || pattern.startsWith("/") !== path.startsWith("/"))
    return false;
  const [wanted, segments] = [pattern.split("/").filter(Boolean), path.split("/").filter(Boolean)];
  if (wanted.includes("**")) return matchesWith(wanted, segments, "**", matchesSegment);
  const starMatchesNothing =
    wanted.at(-1) === "*" && wanted.length === segments.length + 1 && path.endsWith("/");
  const isAligned =
    starMatchesNothing ||
    (wanted.length === segments.length && pattern.endsWith("/") === path.endsWith("/"));
  return (
    isAligned && segments.every((segment, index) => matchesSegment(wanted[index] ?? "", segment))
  );
}
