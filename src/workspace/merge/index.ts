import { diffComm } from "node-diff3";
import type { Formatter } from "../../render/formatter.js";
import { isScript } from "../../render/imports.js";
import { fitList } from "./columns.js";
import { followImports, withImportsOf } from "./imports.js";
import { isClash, mergeLines, type Clash, type Region } from "./lines.js";
import { readBase } from "./memory.js";
import { withNamesOf } from "./names.js";
import { parseScript } from "./properties.js";
import { mergeSyntax, type Sources } from "./syntax.js";
import { isFaithful } from "./verify.js";

export { fitList };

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

/** Undefined if the text does not parse. */
type Finish = (text: string) => Promise<string | undefined>;

async function finisherFor(path: string, mine: string, formatter: Formatter): Promise<Finish> {
  const format: Finish = (text) => formatter.format(text, path).catch(() => undefined);
  const formattedMine = await format(mine);
  return async (text) => {
    if (formattedMine === undefined) return text;
    const formatted = await format(text);
    // A file that the person keeps in a layout of their own stays in it.
    return formatted && formattedMine !== mine ? text : formatted;
  };
}

async function mergeText(path: string, versions: Versions, formatter: Formatter): Promise<Merged> {
  const { base, mine, theirs } = versions;
  const regions = mergeLines(base.split("\n"), mine.split("\n"), theirs.split("\n"));
  const finish = await finisherFor(path, mine, formatter);
  const own = await finish(textOf(regions, "mine"));
  if (!regions.some(isClash)) return own ?? wholeClash(mine, theirs);
  return {
    mine: own ?? mine,
    theirs: (await finish(textOf(regions, "theirs"))) ?? theirs,
    markers: textOf(regions, "markers"),
  };
}

/** Marks the lines in which two outcomes differ. Both get the imports that either needs. */
function markersBetween(path: string, mine: string, theirs: string): string {
  const [own, generated] = [parseScript(path, mine), parseScript(path, theirs)];
  const both = own && generated && withImportsOf(own, generated);
  const joined = both && parseScript(path, both);
  const header = joined && parseScript(path, followImports(joined, generated, generated));
  const [left, right] = header ? [withImportsOf(header, own), header.text] : [mine, theirs];
  const regions = diffComm(left.split("\n"), right.split("\n")).map(
    (each): Region => each.common ?? { base: [], mine: each.buffer1, theirs: each.buffer2 },
  );
  return textOf(regions, "markers");
}

async function mergeScript(given: Sources, finish: Finish, report?: Report): Promise<Merged> {
  const { mine } = given;
  const base = withNamesOf(mine, given.base, given.base);
  const theirs = withNamesOf(mine, given.base, given.theirs);
  const draft = mergeSyntax({ base, mine, theirs });
  const outcome = async (side: "mine" | "theirs"): Promise<string | undefined> => {
    const script = parseScript(mine.file, draft.result(side));
    return script && finish(followImports(script, base, theirs));
  };
  const own = await outcome("mine");
  const merged = own === undefined ? undefined : parseScript(mine.file, own);
  if (merged && !draft.hasDisputes && isFaithful(merged, { base, mine, theirs })) {
    for (const note of draft.notes) report?.(note);
    return merged.text;
  }
  const kept = (draft.hasDisputes && own) || mine.text;
  const taken = (await outcome("theirs")) ?? given.theirs.text;
  const other = taken === kept ? given.theirs.text : taken;
  return { mine: kept, theirs: other, markers: markersBetween(mine.file, kept, other) };
}

/** Hears what the person should know about a merge that succeeded. */
type Report = (note: string) => void;

/** A three-way merge in which a change of layout, such as new Prettier settings, is no edit. */
export async function merge(
  path: string,
  versions: Versions,
  formatter: Formatter,
  report?: Report,
): Promise<Merged> {
  // A rename merges from the stored base, and takes no property away.
  const { text, memory } = readBase(versions.base);
  if (memory) {
    const lists = { ...versions, stored: versions.base };
    const { text: theirs } = await fitList(path, lists, undefined, formatter);
    return merge(path, { ...versions, base: text, theirs }, formatter, report);
  }
  const [base, mine, theirs] = await Promise.all(
    [versions.base, versions.mine, versions.theirs].map((text) => formatter.normalize(text, path)),
  );
  if (base === undefined || mine === undefined || theirs === undefined)
    return mergeText(path, versions, formatter);
  if (base === theirs || mine === theirs) return versions.mine;
  if (base === mine) return versions.theirs;
  const [before, own, after] = [versions.base, versions.mine, versions.theirs].map((text) =>
    isScript(path) ? parseScript(path, text) : undefined,
  );
  if (before && own && after) {
    const finish = await finisherFor(path, versions.mine, formatter);
    return mergeScript({ base: before, mine: own, theirs: after }, finish, report);
  }
  const restyled = await formatter.format(versions.base, path);
  if (restyled === versions.base) return mergeText(path, versions, formatter);
  const formatted = await formatter.format(versions.mine, path);
  return mergeText(path, { ...versions, base: restyled, mine: formatted }, formatter);
}
