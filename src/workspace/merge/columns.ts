import type { Formatter } from "../../render/formatter.js";
import { rewriteImports, usedNames } from "../../render/imports.js";
import { readBase, withMemory } from "./memory.js";
import { parseScript, propertyElements, type PropertyElement } from "./properties.js";

const keyOf = ({ role, property }: PropertyElement): string => `${role} ${property}`;

const listedIn = (text: string): PropertyElement[] =>
  propertyElements(text)?.filter(({ role }) => role === "column" || role === "filter") ?? [];

const columnsOf = (text: string): PropertyElement[] =>
  listedIn(text).filter(({ role }) => role === "column");

const writtenColumns = (text: string): string =>
  columnsOf(text)
    .map(({ start, end }) => text.slice(start, end).replace(/\s/g, "").replaceAll("'", '"'))
    .join();

/** Puts back the columns of `base` that no longer are among the first of the class. */
function keepingColumns(base: string, theirs: string, shown?: string[]): string {
  const columns = columnsOf(theirs);
  const last = columns.at(-1);
  if (!last) return theirs;
  const indent = /\s*$/.exec(theirs.slice(0, last.start))?.[0] ?? "";
  const pushedOut = columnsOf(base)
    .filter(
      ({ property }) =>
        (shown?.includes(property) ?? true) && !columns.some((each) => each.property === property),
    )
    .map(({ start, end }) => indent + base.slice(start, end));
  return theirs.slice(0, last.end) + pushedOut.join("") + theirs.slice(last.end);
}

/** Takes elements out of a generated text, with the imports that only they needed. */
function without(path: string, text: string, elements: PropertyElement[]): string | undefined {
  let rest = text;
  for (const { start, end } of elements.toReversed()) {
    const [before, after] = [rest.slice(0, start).trimEnd(), rest.slice(end)];
    const closing = /<\w[^<>]*[^/<>]>$/.test(before) && /^\s*<\/\w+>/.exec(after);
    rest = closing ? `${before.slice(0, -1)} />${after.slice(closing[0].length)}` : before + after;
  }
  const script = parseScript(path, rest);
  if (!script) return undefined;
  const used = usedNames(script);
  return rewriteImports(script, ({ local }) => !used.has(local), [], []);
}

/**
 * Fits a generated list to what the person has made of it: once they have changed its columns none
 * is pushed out, and what they deleted does not return. `shown` names the class's properties,
 * if any may have gone. Gives the text to merge, and the base to store for the next merge.
 */
export async function fitList(
  path: string,
  { stored, mine, theirs }: Record<"stored" | "mine" | "theirs", string>,
  shown: string[] | undefined,
  formatter: Formatter,
): Promise<{ text: string; nextBase: string }> {
  const { text: base, memory } = readBase(stored);
  const before = listedIn(base).map(keyOf);
  // A file that does not parse says nothing about what was deleted.
  const own = propertyElements(mine)?.map(keyOf) ?? before;
  const deleted = [...new Set([...(memory?.deleted ?? []), ...before])]
    .filter((key) => !own.includes(key) && (shown?.includes(key.replace(/^\w+ /, "")) ?? true))
    .sort();
  const isArranged =
    memory?.isArranged || (before.length > 0 && writtenColumns(base) !== writtenColumns(mine));
  let text = isArranged ? keepingColumns(base, theirs, shown) : theirs;
  const returning = listedIn(text).filter(
    (each) => deleted.includes(keyOf(each)) && !before.includes(keyOf(each)),
  );
  const reduced = returning.length > 0 && without(path, text, returning);
  if (reduced) text = await formatter.format(reduced, path);
  return { text, nextBase: withMemory(text, { isArranged, deleted }) };
}
