import { UserError } from "../../model/diagnostics.js";
import type { Tools } from "../changes.js";
import { relocated } from "../fields/elements.js";
import { entriesIn, ledgerFile, type Entry } from "../ledger.js";
import { merge, type Merged } from "../merge/index.js";
import { Git, mapThree, type Three } from "./git.js";
import { hasGitMarkers, sidesOf } from "./markers.js";
import { clashOf } from "./outcome.js";

/** A generated file as it is on the disk. */
export interface Generated {
  owner: string;
  /** Where it is generated, and where it is now. */
  origin: string;
  path: string;
  text: string;
}

/** A file with the edits of both branches, and the generated text that they are edits of. */
export interface Joined {
  base: string;
  mine: Merged;
}

/** How many lines one text has and the other lacks. */
function distance(one: string, other: string): number {
  const counts = new Map<string, number>();
  const count = (text: string, step: number): void => {
    for (const line of text.split("\n"))
      counts.set(line.trim(), (counts.get(line.trim()) ?? 0) + step);
  };
  count(one, 1);
  count(other, -1);
  return [...counts.values()].reduce((sum, each) => sum + Math.abs(each), 0);
}

function nearest(text: string, candidates: (string | undefined)[]): string | undefined {
  return candidates
    .filter((each) => each !== undefined)
    .toSorted((a, b) => distance(text, a) - distance(text, b))[0];
}

/** Makes sense of the generated files and merge bases that git has joined line by line. */
export class Branches {
  readonly git: Git;
  /** The owners whose merge bases held git's markers. */
  readonly clashing: string[] = [];
  private readonly ledgers = new Map<string, Three<Map<string, Entry>>>();

  constructor(private readonly tools: Tools) {
    this.git = new Git(tools.root);
  }

  /** Gives the ledger bases to start from. They are written with the command's other changes. */
  openLedger(): void {
    const { tools } = this;
    for (const [owner, text] of tools.ledger.withMarkers()) {
      const file = ledgerFile(owner);
      const known = this.git.versionsOf(file);
      const isKnown = [known?.ours, known?.theirs].every((each) => each && !hasGitMarkers(each));
      const sides = mapThree(known && isKnown ? known : sidesOf(text), entriesIn);
      const { ancestor, ours, theirs } = sides;
      if (!ours || !theirs) {
        const message = "git left a conflict in it, and a side cannot be read";
        const hint = `Take one side (git checkout --ours ${file}), then run the command again.`;
        throw new UserError([{ location: { file }, message, hint }]);
      }
      const entries = new Map<string, Entry>();
      for (const path of new Set([...ours.keys(), ...theirs.keys()])) {
        const isOursNew = ours.get(path)?.text !== ancestor?.get(path)?.text;
        const entry = (isOursNew ? ours : theirs).get(path);
        // Sides read from markers may pair the hash of one text with the lines of another.
        if (entry) entries.set(path, isKnown ? entry : { ...entry, draft: undefined });
      }
      tools.ledger.replace(owner, entries);
      this.ledgers.set(owner, sides);
      this.clashing.push(owner);
    }
  }

  private basesOf({ owner, origin }: Generated): Three<string> {
    const sides =
      this.ledgers.get(owner) ?? mapThree(this.git.versionsOf(ledgerFile(owner)) ?? {}, entriesIn);
    this.ledgers.set(owner, sides);
    return mapThree(sides, (entries) => entries.get(origin)?.text);
  }

  /** `next` is what would be generated now. `share` takes out of such a text what is not this file's to hold. */
  async join(
    file: Generated,
    next: string,
    share: (text: string) => string,
  ): Promise<Joined | undefined> {
    const { owner, origin, path, text } = file;
    const stored = this.tools.ledger.entriesOf(owner).get(origin)?.text;
    if (stored === undefined) return undefined;
    const relocate = (base: string): string => relocated(base, origin, path);
    const recorded = relocate(stored);
    const bases = mapThree(this.basesOf(file), relocate);
    const isClashing = this.clashing.includes(owner);
    const isMarked = hasGitMarkers(text);
    const isOneSided = recorded === bases.ours || recorded === bases.theirs;
    if (!isMarked && (bases.ours === bases.theirs || !(isClashing || isOneSided)))
      return { base: recorded, mine: text };

    const files = this.git.versionsOf(path) ?? {};
    if (!isMarked && files.ours !== files.theirs) {
      // Somebody took one side of the file, so that side's base is its base.
      if (text === files.ours && files.theirs !== files.ancestor)
        return { base: bases.ours ?? recorded, mine: text };
      if (text === files.theirs && files.ours !== files.ancestor)
        return { base: bases.theirs ?? recorded, mine: text };
    }
    if (!isMarked && !isClashing) return { base: recorded, mine: text };

    const left = this.git.leftByMerge(path);
    const isAsLeft = isMarked ? left !== undefined && hasGitMarkers(left) : text === left;
    if (left !== undefined && isAsLeft && files.ours !== undefined && files.theirs !== undefined) {
      const { ancestor = recorded, ours = recorded, theirs = recorded } = bases;
      const joined = await this.replay(
        path,
        files,
        mapThree({ ancestor, ours, theirs }, share),
        share(next),
      );
      return { base: next, mine: await this.withLaterEdits(path, joined, left, text) };
    }
    const candidates = [bases.ours, bases.theirs, await this.both(path, bases), recorded, next];
    if (!isMarked) return { base: nearest(text, candidates) ?? recorded, mine: text };
    const sides = sidesOf(text);
    const guessed = mapThree(sides, (side) => nearest(side, candidates));
    return {
      base: next,
      mine: await this.replay(path, sides, mapThree(guessed, share), share(next)),
    };
  }

  /** Joins a file of the person's own, which has no base. Undefined if the branches clash in it. */
  async joinOwn(path: string, text: string): Promise<string | undefined> {
    const left = this.git.leftByMerge(path);
    const joined = await this.both(path, this.git.versionsOf(path) ?? {});
    if (joined === undefined || left === undefined) return undefined;
    const edited = await this.withLaterEdits(path, joined, left, text);
    return typeof edited === "string" ? edited : undefined;
  }

  private merge(path: string, base: string, mine: string, theirs: string): Promise<Merged> {
    if (base === theirs || mine === theirs) return Promise.resolve(mine);
    if (base === mine) return Promise.resolve(theirs);
    return merge(path, { base, mine, theirs }, this.tools.formatter);
  }

  private async both(path: string, versions: Three<string>): Promise<string | undefined> {
    const { ancestor, ours, theirs } = versions;
    if (ancestor === undefined || ours === undefined || theirs === undefined) return undefined;
    const merged = await this.merge(path, ancestor, ours, theirs);
    return typeof merged === "string" ? merged : undefined;
  }

  /** Regenerates each version first. They then differ only in what people did, and that is merged. */
  private async replay(
    path: string,
    files: Three<string>,
    bases: Three<string>,
    next: string,
  ): Promise<Merged> {
    const regenerated = (side: keyof Three<string>): Promise<Merged> =>
      this.merge(path, bases[side] ?? next, files[side] ?? bases[side] ?? next, next);
    const ancestor = textOf(await regenerated("ancestor"), "theirs");
    const [ours, theirs] = [await regenerated("ours"), await regenerated("theirs")];
    if (typeof ours === "string" && typeof theirs === "string")
      return this.merge(path, ancestor, ours, theirs);

    // One branch may have settled the very clash that regenerating the other meets.
    const [base, mine] = [await this.both(path, bases), await this.both(path, files)];
    if (base !== undefined && mine !== undefined) return this.merge(path, base, mine, next);
    const decided = (side: "mine" | "theirs"): Promise<Merged> =>
      this.merge(path, ancestor, textOf(ours, side), textOf(theirs, side));
    return clashOf(
      textOf(await decided("mine"), "mine"),
      textOf(await decided("theirs"), "theirs"),
    );
  }

  /** Adds what the person has changed since git left the file. */
  private async withLaterEdits(
    path: string,
    joined: Merged,
    left: string,
    text: string,
  ): Promise<Merged> {
    const [before, after] = [sidesOf(left), sidesOf(text)];
    let result = joined;
    for (const side of ["ours", "theirs"] as const) {
      if (before[side] === after[side]) continue;
      const edited = (choice: "mine" | "theirs"): Promise<Merged> =>
        this.merge(path, before[side], after[side], textOf(result, choice));
      const mine = await edited("mine");
      result =
        typeof result === "string"
          ? mine
          : clashOf(textOf(mine, "mine"), textOf(await edited("theirs"), "mine"));
    }
    return result;
  }
}

function textOf(merged: Merged, side: "mine" | "theirs"): string {
  return typeof merged === "string" ? merged : merged[side];
}
