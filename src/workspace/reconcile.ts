import { isStarter } from "../generators/plan.js";
import { UserError, type Diagnostic } from "../model/diagnostics.js";
import type { Change, Tools } from "./changes.js";
import { changeComponent } from "./fields/component.js";
import { fieldsIn, keysIn, omittedIn, relocated, withoutFields } from "./fields/elements.js";
import { lostFields } from "./fields/lost.js";
import { keysOnEitherSide, OwnViews } from "./fields/own-views.js";
import { shareOf } from "./fields/share.js";
import { parseScript } from "./merge/properties.js";
import { merge, type Merged } from "./merge/index.js";
import type { Branches, Generated } from "./team/branches.js";
import { hasGitMarkers } from "./team/markers.js";
import { withOutcome } from "./team/outcome.js";

/** A generated file that differs from what would be generated, wherever it now is. */
interface Edited extends Generated {
  /** Of the path that is generated, which keeps the merge base. */
  planned: Change;
  /** Of the path that is written. */
  target: Change;
  recorded: string;
  base: string;
  mine: Merged;
  next: string;
  /** The person's files that it draws on. */
  components: string[];
}

/** Corrects a comparison for what one file and its base cannot tell: joined branches, and fields that moved. */
export async function reconcile(
  tools: Tools,
  branches: Branches,
  compared: Change[],
): Promise<{ changes: Change[]; unplaced: Diagnostic[] }> {
  const run = new Reconciliation(tools, branches, compared);
  const files: Edited[] = [];
  for (const change of compared) files.push(...(await run.locate(change)));
  // Views may share a component, so each is as it will be before any view is merged.
  for (const file of files) await run.changeComponents(file);
  for (const file of files) await run.settle(file);
  return { changes: [...run.changes.values()], unplaced: run.unplaced };
}

class Reconciliation {
  readonly changes: Map<string, Change>;
  readonly unplaced: Diagnostic[] = [];
  private readonly own: OwnViews;

  constructor(
    private readonly tools: Tools,
    private readonly branches: Branches,
    compared: Change[],
  ) {
    this.changes = new Map(compared.map((change) => [change.path, change]));
    this.own = new OwnViews(tools);
  }

  async locate(planned: Change): Promise<Edited[]> {
    const { path: origin, owner, entry, before } = planned;
    const stored = owner ? this.tools.ledger.entriesOf(owner).get(origin) : undefined;
    if (!owner || !entry || !stored || isStarter(stored)) return [];
    const isUntouched = before?.text === stored.text && !this.branches.clashing.includes(owner);
    if (isUntouched || before?.text === entry.text) return [];
    const isView = origin.endsWith(".tsx");
    const target = before ? planned : isView && this.follow(planned, owner, stored.text);
    if (!target || !target.before) return [];
    const { path } = target;
    const relocate = (text: string): string => relocated(text, origin, path);
    const file = { owner, origin, path, text: target.before.text };
    const [recorded, next] = [relocate(stored.text), relocate(entry.text)];
    const components = isView ? this.own.componentsOf(file, recorded) : [];
    const share = shareOf(
      file.text,
      components.map((each) => this.textOf(each)),
    );
    const joined = await this.branches.join(file, next, share);
    return joined ? [{ ...file, ...joined, planned, target, recorded, next, components }] : [];
  }

  /** Finds the file that a missing view has become. With none, it was deleted. */
  private follow(planned: Change, owner: string, base: string): Change | undefined {
    const successors = this.own.successorsOf(owner, base).filter((each) => !this.changes.has(each));
    const [path] = successors;
    if (path === undefined || successors.length > 1) {
      this.requireInHeirs(planned, owner, base);
      return undefined;
    }
    const target: Change = { path, verb: "skip", before: this.own.files.get(path) };
    this.changes.set(planned.path, { ...planned, note: `now ${path}` }).set(path, target);
    return target;
  }

  /** A view that was split up, copied or folded into others cannot be followed, but must not fall behind. */
  private requireInHeirs(planned: Change, owner: string, base: string): void {
    const keys = keysIn(base);
    const heirs = [
      ...[...this.own.files.keys()].filter((each) => this.own.isAbout(each, owner)),
      ...[...this.changes.values()].filter((each) => each.owner === owner).map(({ path }) => path),
    ].filter(
      (each) =>
        each.endsWith(".tsx") && [...keysIn(this.textOf(each))].some((key) => keys.has(key)),
    );
    const [first] = heirs;
    if (first)
      this.requireFields(
        planned,
        base,
        heirs.map((each) => this.textOf(each)),
        first,
      );
  }

  private textOf(path: string): string {
    const { before, after, choices } = this.changes.get(path) ?? {};
    if (typeof after === "string") return after;
    return choices?.theirs ?? before?.text ?? this.own.files.get(path)?.text ?? "";
  }

  private async write(path: string, merged: Merged): Promise<void> {
    const change: Change = { path, verb: "skip", before: this.own.files.get(path) };
    const text = change.before?.text ?? "";
    const format = (each: string): Promise<string> =>
      this.tools.formatter.format(each, path).catch(() => each);
    // A file that the person keeps in a layout of their own stays in it.
    const isFormatted = typeof merged === "string" && (await format(text)) === text;
    this.changes.set(path, withOutcome(change, isFormatted ? await format(merged) : merged));
  }

  async changeComponents({ owner, path, base, mine, next, components }: Edited): Promise<void> {
    if (typeof mine !== "string") return;
    for (const component of components.filter((each) => this.own.isAbout(each, owner))) {
      const text = this.textOf(component);
      if (!hasGitMarkers(text) || keysOnEitherSide(text).size === 0) continue;
      const joined = await this.branches.joinOwn(component, text);
      if (joined === undefined) {
        const message = "git left a conflict in it, and it holds generated fields";
        const hint = "Resolve it, then run the command again.";
        throw new UserError([{ location: { file: component }, message, hint }]);
      }
      await this.write(component, joined);
    }
    for (const component of components.filter((each) => this.own.isAbout(each, owner))) {
      const texts = [mine, ...components.map((each) => this.textOf(each))];
      const omitted = texts.flatMap(omittedIn);
      const left = fieldsIn(next).filter(({ name }) => omitted.includes(name));
      const text = this.textOf(component);
      const settled = new Set(texts.flatMap((each) => [...keysIn(each)]));
      const unwanted = new Set(left.map(({ key }) => key).filter((key) => !settled.has(key)));
      const wanted = relocated(withoutFields(next, unwanted), path, component);
      const merged = changeComponent(text, { base, next: wanted, inView: keysIn(mine), settled });
      if (merged !== text) await this.write(component, merged);
    }
  }

  async settle(file: Edited): Promise<void> {
    const { planned, target, path, text, mine } = file;
    if (typeof mine !== "string") {
      this.changes.set(path, withOutcome(target, mine, true));
      return;
    }
    const isView = path.endsWith(".tsx") && parseScript(path, mine) !== undefined;
    const others = file.components.map((each) => this.textOf(each));
    const formerly = file.components.map((each) => this.own.files.get(each)?.text ?? "");
    const share = shareOf(mine, [...others, ...formerly]);
    const next = share(file.next);
    const lost = isView
      ? lostFields(this.branches.git, file, { base: share(file.base), mine, next })
      : [];
    const lostKeys = new Set(lost.map(({ key }) => key));
    const base = withoutFields(share(file.base), lostKeys);
    const restored = [...new Set(lost.map(({ name }) => name))];
    const isAsCompared =
      target === planned && mine === text && base === file.recorded && next === file.next;
    let change = planned;
    if (!isAsCompared) {
      const merged =
        base === next
          ? mine
          : await merge(path, { base, mine, theirs: next }, this.tools.formatter);
      change = withOutcome(target, merged);
      if (restored.length > 0 && change.after !== undefined)
        change.note = `brings back ${restored.join(", ")}, lost when branches were joined`;
      this.changes.set(path, change);
    }
    if (!isView || change.verb === "conflict") return;
    const result = typeof change.after === "string" ? change.after : text;
    const known = withoutFields(file.base, lostKeys);
    this.requireFields(this.changes.get(planned.path) ?? planned, known, [result, ...others], path);
  }

  /** Reports each new field that is in none of the texts. It stays out of the base, and so stays new. */
  private requireFields(planned: Change, base: string, texts: string[], file: string): void {
    const { path, owner, entry } = planned;
    if (!entry) return;
    const known = new Set([base, ...texts].flatMap((each) => [...keysIn(each)]));
    const omitted = texts.flatMap(omittedIn);
    const missing = fieldsIn(entry.text).filter(
      ({ key, name, subject }) => subject && !known.has(key) && !omitted.includes(name),
    );
    if (missing.length === 0) return;
    for (const name of new Set(missing.map((field) => field.name))) {
      this.unplaced.push({
        location: { file },
        message: `${owner}.${name} has no place in this view`,
        hint: `Add it, or keep it out with the comment: // sangreal-omit ${name}`,
      });
    }
    const text = withoutFields(entry.text, new Set(missing.map(({ key }) => key)));
    this.changes.set(path, { ...planned, entry: { generator: entry.generator, text } });
  }
}
