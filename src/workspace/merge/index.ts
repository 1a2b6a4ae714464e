import type { Formatter } from "../../render/formatter.js";
import { isScript } from "../../render/imports.js";
import { followImports, withImportsOf } from "./imports.js";
import { isClash, mergeLines, type Clash, type Region } from "./lines.js";
import { parseScript } from "./properties.js";

export type Side = "mine" | "theirs" | "markers";

export interface Versions {
  /** What was last generated. */
  base: string;
  /** The file as the person has it. */
  mine: string;
  /** What would be generated now. */
  theirs: string;
}

/** The merged text, or where the sides clash, the text for each way of deciding. */
export type Merged = string | Record<Side, string>;

function textOf(regions: Region[], side: Side): string {
  const marked = ({ mine, theirs }: Clash): string[] => [
    "<<<<<<< yours",
    ...mine,
    "=======",
    ...theirs,
    ">>>>>>> generated",
  ];
  return regions
    .flatMap((region) =>
      !isClash(region) ? region : side === "markers" ? marked(region) : region[side],
    )
    .join("\n");
}

/** The choices for a file that cannot be merged at all. */
export function wholeClash(mine: string, theirs: string): Record<Side, string> {
  const [own, generated] = [mine, theirs].map((text) => text.replace(/\n$/, "").split("\n"));
  return {
    mine,
    theirs,
    markers: textOf([{ base: [], mine: own ?? [], theirs: generated ?? [] }, [""]], "markers"),
  };
}

async function mergeOnce(path: string, versions: Versions, formatter: Formatter): Promise<Merged> {
  const [base, mine, theirs] = [versions.base, versions.mine, versions.theirs].map((text) =>
    isScript(path) ? parseScript(path, text) : undefined,
  );
  const areScripts = base && mine && theirs;
  const regions = mergeLines(
    (areScripts ? withImportsOf(mine, base) : versions.base).split("\n"),
    versions.mine.split("\n"),
    (areScripts ? withImportsOf(mine, theirs) : versions.theirs).split("\n"),
  );
  const format = (text: string): Promise<string | undefined> =>
    formatter.format(text, path).catch(() => undefined);
  const formattedMine = await format(versions.mine);

  /** Undefined if lines that each made sense do not parse together. */
  const finish = async (side: Side): Promise<string | undefined> => {
    let text = textOf(regions, side);
    const script = areScripts && parseScript(path, text);
    if (script) text = followImports(script, base, theirs);
    if (formattedMine === undefined) return text;
    const formatted = await format(text);
    // A file that the person keeps in a layout of their own stays in it.
    return formatted && formattedMine !== versions.mine ? text : formatted;
  };

  if (!regions.some(isClash))
    return (await finish("mine")) ?? wholeClash(versions.mine, versions.theirs);
  const withTheirs = areScripts && parseScript(path, textOf(regions, "theirs"));
  const markers = textOf(regions, "markers");
  return {
    mine: (await finish("mine")) ?? versions.mine,
    theirs: (await finish("theirs")) ?? versions.theirs,
    markers: withTheirs
      ? withHeaderOf(followImports(withTheirs, theirs, theirs), withTheirs.text, markers)
      : markers,
  };
}

/** Text with markers does not parse, so it borrows the imports worked out for text that does. */
function withHeaderOf(after: string, before: string, text: string): string {
  let shared = 0;
  while (shared < before.length && before.at(-1 - shared) === after.at(-1 - shared)) shared += 1;
  const header = before.slice(0, before.length - shared);
  return text.startsWith(header)
    ? after.slice(0, after.length - shared) + text.slice(header.length)
    : text;
}

/** A three-way merge in which a change of layout, such as new Prettier settings, is no edit. */
export async function merge(
  path: string,
  versions: Versions,
  formatter: Formatter,
): Promise<Merged> {
  const [base, mine, theirs] = await Promise.all(
    [versions.base, versions.mine, versions.theirs].map((text) => formatter.normalize(text, path)),
  );
  if (base === undefined || mine === undefined || theirs === undefined)
    return mergeOnce(path, versions, formatter);
  if (base === theirs || mine === theirs) return versions.mine;
  if (base === mine) return versions.theirs;
  const restyled = {
    base: await formatter.format(versions.base, path),
    mine: await formatter.format(versions.mine, path),
    theirs: versions.theirs,
  };
  const asWritten = await mergeOnce(
    path,
    restyled.base === versions.base ? versions : restyled,
    formatter,
  );
  if (typeof asWritten === "string" || restyled.base === versions.base) return asWritten;
  // Prettier keeps an object broken over lines once it has been, so old settings leave traces.
  const normalized = await mergeOnce(path, { base, mine, theirs }, formatter);
  return typeof normalized === "string" ? normalized : asWritten;
}
