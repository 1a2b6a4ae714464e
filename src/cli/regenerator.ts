import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { joinPlans, type Plan } from "../generators/plan.js";
import { PARTS } from "../generators/scaffolding.js";
import { writeTypes } from "../launcher/cache.js";
import { formatDiagnostic, messageOf, UserError } from "../model/diagnostics.js";
import type { DomainClass, Model } from "../model/types.js";
import { readModel } from "../readers/typescript/domain.js";
import { stopPrettier } from "../render/prettier-thread.js";
import { altersFile, applyChanges } from "../workspace/apply.js";
import { Comparison, type Change, type Tools } from "../workspace/changes.js";
import { reconcile } from "../workspace/reconcile.js";
import type { App } from "../workspace/settings.js";
import { Branches } from "../workspace/team/branches.js";
import { hashOf } from "../workspace/transaction.js";
import { chooseClasses, planner } from "./generation.js";
import { renameHints } from "./rename-hints.js";
import { reportChanges, reportError, warn } from "./reporter.js";
import { staleWarnings } from "./staleness.js";
import { misnamedOverrides } from "./template-names.js";
import { UpToDate } from "./up-to-date.js";
import {
  contentsOf,
  editableTemplates,
  hasContent,
  PRETTIER_SETTINGS,
  styleFilesFor,
  whileHalfSaved,
} from "./watched-inputs.js";
import { changingApp } from "./writing.js";

const WARM_UP_FILES = 30;

function isEditedSince(root: string, { path, before }: Change): boolean {
  const file = join(root, path);
  return existsSync(file) ? !before?.bytes.equals(readFileSync(file)) : before !== undefined;
}

/** What can be written in spite of conflicts. A view's base must not move on without the person's files that follow it. */
function writable(changes: Change[]): Change[] {
  const isHeld = changes.some(({ verb, owner }) => verb === "conflict" && !owner);
  return changes.filter(
    ({ verb, path }) => verb !== "conflict" && !(isHeld && path.endsWith(".tsx")),
  );
}

/** Prettier is several times slower on its first files, which the first save should not have to wait for. */
function warmUp({ formatter }: Tools, changes: Change[]): Promise<unknown> {
  const samples = changes.slice(0, WARM_UP_FILES);
  return Promise.allSettled(
    samples.map(({ path, entry }) => formatter.format(entry?.text ?? "", path)),
  );
}

/** Generates again whenever it is asked and something has changed. It holds the app's lock only meanwhile. */
export class Regenerator {
  /** What the last generation was made from. Its own writes leave these the same, so they start no other. */
  private last: { model?: string; templates?: string; style?: string } = {};
  private sources: string[] = [];
  private readonly generatedPaths = new Set<string>();
  private readonly upToDate = new UpToDate();
  private conflicts: Change[] = [];
  private warming?: Promise<unknown>;
  private lastFault?: string;
  private lastWarnings: string[] = [];

  constructor(
    private readonly names: string[],
    private readonly exclude?: string[],
  ) {}

  reads(name: string): boolean {
    return PRETTIER_SETTINGS.test(name);
  }

  /** A fault is reported once, and waits for the next save. */
  async run(): Promise<void> {
    try {
      await whileHalfSaved(this.sources);
      this.sources = this.sources.filter(hasContent);
      await changingApp((app, tools) => this.generateIfChanged(app, tools));
      this.lastFault = undefined;
    } catch (error) {
      this.last.model = undefined;
      if (!this.sources.every(hasContent)) return;
      const fault = messageOf(error);
      if (fault !== this.lastFault)
        reportError(error instanceof UserError ? error : new UserError(fault));
      this.lastFault = fault;
    }
  }

  private async generateIfChanged(app: App, tools: Tools): Promise<void> {
    const { root, settings } = app;
    const { catalog } = tools.renderer;
    const model = readModel(root);
    const templates = editableTemplates(catalog);
    const helperFiles = catalog.helperFiles.map(({ path }) => path);
    const styleFiles = styleFilesFor(root, this.generatedPaths);
    const { last } = this;
    const now = {
      model: hashOf(JSON.stringify(model)),
      templates: hashOf(JSON.stringify([settings, [...templates], contentsOf(helperFiles)])),
      style: contentsOf(styleFiles),
    };
    // A save began while they were read, and will ask again.
    if (!this.sources.every(hasContent)) return;
    const isAlike = now.templates === last.templates && now.style === last.style;
    const isResolving = this.conflicts.some((each) => isEditedSince(root, each));
    if (isAlike && now.model === last.model && !isResolving) return;

    // Only a new thread imports settings that are written in JavaScript again.
    if (last.style !== undefined && now.style !== last.style) {
      await this.warming;
      this.warming = undefined;
      stopPrettier();
    }
    // A helper may give anything at any time.
    if (!isAlike || helperFiles.length > 0) this.upToDate.clear();
    const classFiles = model.classes.map(({ location }) => join(root, location.file));
    this.sources = [...classFiles, ...templates.keys(), ...helperFiles, ...styleFiles].filter(
      hasContent,
    );
    this.last = now;
    await this.generate(app, tools, model);
  }

  private async generate(app: App, tools: Tools, model: Model): Promise<void> {
    const { root } = app;
    const { catalog } = tools.renderer;
    const chosen = await chooseClasses(app, tools, model, this.names, this.exclude);
    const planFor = planner(app, tools, model);
    const plans = new Map(chosen.map((owner) => [owner, planFor(owner, PARTS)]));
    const outdated = new Map(
      [...plans].filter(([{ name }, plan]) => !this.upToDate.has(root, name, plan)),
    );
    const hints = renameHints(model, tools, [...outdated.keys()]);
    const unplaced = await this.write(tools, outdated);
    writeTypes(app, tools.renderer, model);

    const warnings = [
      ...[...plans.values()].flatMap((plan) => plan.warnings ?? []),
      ...unplaced,
      ...catalog.warnings,
      ...misnamedOverrides(catalog, model),
      ...hints,
      ...(await staleWarnings(tools, model, chosen, planFor)),
    ];
    [...new Set(warnings)].filter((each) => !this.lastWarnings.includes(each)).forEach(warn);
    this.lastWarnings = warnings;
    const owners = new Set(this.conflicts.map(({ owner }) => owner ?? "'*'"));
    if (owners.size > 0)
      warn(
        `a file that conflicts is left as it is. Decide with: sangreal generate-all ${[...owners].join(" ")}`,
      );
  }

  /** Writes every file that does not conflict. Gives warnings about fields that found no place. */
  private async write(tools: Tools, plans: Map<DomainClass, Plan>): Promise<string[]> {
    for (const { name } of plans.keys()) this.upToDate.delete(name);
    const compared = await new Comparison(tools).changesFor(joinPlans([...plans.values()]));
    const { changes, unplaced } = await reconcile(tools, new Branches(tools), compared);
    const clean = writable(changes);
    await applyChanges(tools, clean);

    this.conflicts = changes.filter(({ verb }) => verb === "conflict");
    const shown = [...clean.filter(altersFile), ...this.conflicts];
    reportChanges(shown);
    if (shown.length === 0) console.log("Everything is up to date.");

    this.warming ??= warmUp(tools, changes);
    for (const { path } of changes) this.generatedPaths.add(path);
    // A base with no draft depends on the person's files, as a conflict does.
    const unsettled = new Set(
      changes
        .filter(({ verb, entry }) => verb === "conflict" || (entry && !entry.draft))
        .map(({ owner }) => owner),
    );
    for (const [{ name }, plan] of plans)
      if (!unsettled.has(name) && !unsettled.has(undefined))
        this.upToDate.add(tools.root, name, plan);
    return unplaced.map(formatDiagnostic);
  }
}
