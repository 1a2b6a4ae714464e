import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ClassData } from "../generators/class-data.js";
import { isStarter, type Plan, type PlannedFile } from "../generators/plan.js";
import type { ScaffoldedFile } from "../generators/scaffolding.js";
import { Diagnostics, UserError } from "../model/diagnostics.js";
import { MANIFEST } from "../package-info.js";
import { decodeText, type TextStyle } from "../readers/text.js";
import type { Formatter } from "../render/formatter.js";
import type { Renderer } from "../render/renderer.js";
import { STATE_FOLDER } from "./app.js";
import type { DraftCache } from "./draft-cache.js";
import type { Entry, Ledger } from "./ledger.js";
import type { Side } from "./merge/index.js";
import { readBase } from "./merge/memory.js";
import { isInsideApp } from "./paths.js";
import { hashOf } from "./transaction.js";

/** More would only wait in Prettier's memory. */
const FILES_AT_ONCE = 64;

export type Verb = "create" | "update" | "merge" | "identical" | "skip" | "conflict" | "remove";

/** What a plan means for one file. */
export interface Change {
  path: string;
  verb: Verb;
  note?: string;
  /** The file as it is now. */
  before?: { bytes: Buffer; text: string; style: TextStyle };
  /** Its new content, if it is to be written. */
  after?: string | Uint8Array;
  /** For a conflict: the text for each way of deciding it. A file that is to go has only `mine`. */
  choices?: Partial<Record<Side, string>>;
  /** Whether something that the person wrote is replaced. */
  needsBackup?: boolean;
  owner?: string;
  /** The file's next merge base; absent if it is no longer generated. */
  entry?: Entry;
}

export interface Tools {
  root: string;
  renderer: Renderer;
  formatter: Formatter;
  ledger: Ledger;
  drafts?: DraftCache;
}

/** The properties that the pages of a template's class can show. */
function shownProperties(data: Partial<Pick<ClassData, "details">> = {}): string[] {
  return data.details?.map(({ name }) => name) ?? [];
}

/** Compares a plan with the app. It writes nothing, and reports every fault in one go. */
export class Comparison {
  private readonly folders = new Map<string, boolean>();

  constructor(
    private readonly tools: Tools,
    private readonly force = false,
  ) {}

  async changesFor(
    plan: Plan,
    onProgress?: (done: number, total: number) => void,
  ): Promise<Change[]> {
    this.refuseUnfitNewcomers(plan.files);
    const problems = new Diagnostics();
    const changes = new Map<string, Change>();
    if (plan.files.length > 0) this.tools.formatter.prepare(plan.files.map(({ path }) => path));
    const pending: Promise<PromiseSettledResult<Change | undefined>[]>[] = [];
    for (const index of plan.files.keys()) {
      // Later files are rendered while Prettier works on this one.
      for (const planned of plan.files.slice(pending.length, index + FILES_AT_ONCE))
        pending.push(Promise.allSettled([this.changeFor(planned)]));
      const [result] = (await pending[index]) ?? [];
      if (result?.status === "rejected") {
        if (!(result.reason instanceof UserError)) throw result.reason;
        for (const { location, message, hint } of result.reason.diagnostics)
          problems.add(location, message, hint);
      } else if (result?.value) {
        const key = result.value.path.toLowerCase();
        if (changes.has(key))
          problems.add({ file: result.value.path }, "two templates or classes would write it");
        changes.set(key, result.value);
      }
      onProgress?.(index + 1, plan.files.length);
    }
    problems.throwIfAny();
    for (const { owner, generator } of plan.complete ?? []) {
      for (const [path, entry] of this.tools.ledger.entriesOf(owner)) {
        if (entry.generator !== generator || changes.has(path.toLowerCase())) continue;
        changes.set(path.toLowerCase(), await this.removal(owner, path, entry));
      }
    }
    return [...changes.values()];
  }

  private refuseUnfitNewcomers(files: ScaffoldedFile[]): void {
    const refusals = new Map(
      files.flatMap(({ owner = "", refusalIfNew }) =>
        refusalIfNew && this.tools.ledger.entriesOf(owner).size === 0
          ? [[owner, refusalIfNew]]
          : [],
      ),
    );
    if (refusals.size > 0) throw new UserError([...refusals.values()]);
  }

  private located(file: PlannedFile): PlannedFile {
    const { root, renderer } = this.tools;
    const path = renderer.pathOf(file);
    const isOurs = path.toLowerCase().startsWith(`${STATE_FOLDER}/`) && !file.isEdit;
    if (isInsideApp(root, path, this.folders) && !isOurs) return { ...file, path };
    const location =
      path === file.path ? undefined : { file: renderer.templateOf(file).file, line: 1 };
    const hint = `A generated file lies inside the app, and outside .git, ${STATE_FOLDER} and node_modules.`;
    throw new UserError([
      { location, message: `refusing to write to ${JSON.stringify(path)}`, hint },
    ]);
  }

  private read(path: string): Change["before"] {
    const file = join(this.tools.root, path);
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found) return undefined;
    if (!found.isFile())
      throw new UserError([{ location: { file: path }, message: "a folder is in the way" }]);
    const bytes = readFileSync(file);
    return { bytes, ...decodeText(bytes, path) };
  }

  /** Undefined for a template that renders to nothing, which is how one is switched off. */
  private async generate(file: PlannedFile, base?: Entry): Promise<Entry | undefined> {
    const { renderer, formatter, drafts } = this.tools;
    const { generator = "" } = file;
    if (typeof file.content === "string") return { generator, text: file.content };
    const known = base && drafts?.hashes.get(file.path);
    if (known && base.generator === generator && base.draft === (await this.draftOf(file, known)))
      return base;
    const output = renderer.draft(file);
    if (output.trim() === "") return undefined;
    const hash = hashOf(output);
    drafts?.hashes.set(file.path, hash);
    const hashed = this.draftOf(file, hash);
    const isSame = base?.draft !== undefined && base.draft === (await hashed);
    const [draft, text] = await Promise.all([
      hashed,
      isSame ? base.text : renderer.finish(file, output, formatter),
    ]);
    return { generator, draft, text };
  }

  private async draftOf({ path }: PlannedFile, output: string): Promise<string> {
    return hashOf([MANIFEST.version, await this.tools.formatter.styleOf(path), output].join());
  }

  private async changeFor(planned: PlannedFile): Promise<Change | undefined> {
    const file = this.located(planned);
    const { path, owner, content } = file;
    const before = this.read(path);
    const recorded = owner ? this.tools.ledger.entriesOf(owner).get(path) : undefined;
    if (file.ifAbsent && (before || recorded)) return undefined;
    // What a `create-` command writes holds the person's arguments, so it is no base for a merge.
    const base = isStarter(file) || (recorded && isStarter(recorded)) ? undefined : recorded;
    if (content instanceof Uint8Array) {
      if (before?.bytes.equals(content)) return { path, verb: "identical" };
      return { path, verb: before ? "update" : "create", after: content };
    }
    const entry = await this.generate(file, base);
    if (!entry) return undefined;
    const next = await this.fitted(file, entry, before?.text, base?.text);
    const generated = base && readBase(base.text).text;
    return {
      path,
      before,
      owner,
      entry: next,
      ...(await this.outcome(file, readBase(next.text).text, before?.text, generated)),
    };
  }

  /** What is generated for a list depends on what the person has made of it. */
  private async fitted(
    { path, data, isEdit }: PlannedFile,
    entry: Entry,
    mine: string | undefined,
    stored: string | undefined,
  ): Promise<Entry> {
    if (mine === undefined || stored === undefined || this.force || isEdit) return entry;
    if (mine === stored || entry.text === stored || !path.endsWith(".tsx")) return entry;
    const { fitList } = await import("./merge/index.js");
    const versions = { stored, mine, theirs: entry.text };
    const { nextBase } = await fitList(path, versions, shownProperties(data), this.tools.formatter);
    return nextBase === entry.text ? entry : { generator: entry.generator, text: nextBase };
  }

  private async outcome(
    { path, isEdit }: PlannedFile,
    theirs: string,
    mine: string | undefined,
    base: string | undefined,
  ): Promise<Omit<Change, "path">> {
    if (mine === undefined) {
      const staysDeleted = base !== undefined && !this.force;
      return staysDeleted
        ? { verb: "skip", note: "deleted; --force brings it back" }
        : { verb: "create", after: theirs };
    }
    if (mine === theirs) return { verb: "identical" };
    if (mine === base || isEdit) return { verb: "update", after: theirs };
    if (this.force)
      return { verb: "update", note: "yours is backed up", after: theirs, needsBackup: true };
    if (base === theirs) return { verb: "skip", note: "edited; nothing new" };
    const { merge, wholeClash } = await import("./merge/index.js");
    if (base === undefined)
      return { verb: "conflict", note: "already exists", choices: wholeClash(mine, theirs) };
    const notes: string[] = [];
    const versions = { base, mine, theirs };
    const merged = await merge(path, versions, this.tools.formatter, (note) => notes.push(note));
    if (typeof merged !== "string")
      return {
        verb: "conflict",
        note: "your edit and the change meet",
        choices: merged,
      };
    if (merged === mine) return { verb: "skip", note: "edited; nothing new" };
    const note = notes.join("; ") || undefined;
    return { verb: merged === theirs ? "update" : "merge", note, after: merged };
  }

  /** Takes away a generated file; one that was edited is a conflict. */
  async removal(owner: string, path: string, entry: Entry): Promise<Change> {
    const { text } = readBase(entry.text);
    const { root, formatter } = this.tools;
    const before = isInsideApp(root, path) ? this.read(path) : undefined;
    if (!before) return { path, owner, verb: "skip", note: "already gone" };
    const normalized = before.text === text ? text : await formatter.normalize(before.text, path);
    const isEdited =
      normalized !== text &&
      (!normalized || normalized !== (await formatter.normalize(text, path)));
    if (!isEdited || this.force)
      return { path, owner, before, verb: "remove", needsBackup: isEdited };
    return {
      path,
      owner,
      before,
      verb: "conflict",
      note: "edited, and is to be removed",
      choices: { mine: before.text },
    };
  }
}

/** Settles a conflict. */
export function decide(change: Change, side: Side): Change {
  const { choices = {}, before } = change;
  const after = choices[side];
  if (after === undefined && side === "theirs")
    return { ...change, verb: "remove", note: undefined, needsBackup: true };
  if (after === undefined || after === before?.text)
    return { ...change, verb: "skip", note: "kept yours" };
  if (side === "markers") return { ...change, after, note: "markers written" };
  const note =
    side === "mine" ? "kept yours where they clash" : "took the generated lines where they clash";
  return { ...change, verb: "merge", note, after, needsBackup: side === "theirs" };
}
