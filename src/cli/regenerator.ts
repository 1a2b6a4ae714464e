import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { joinPlans } from "../generators/plan.js";
import { PARTS } from "../generators/scaffolding.js";
import { messageOf, UserError } from "../model/diagnostics.js";
import type { Model } from "../model/types.js";
import { readModel } from "../readers/typescript/domain.js";
import { askPrettier, stopPrettier } from "../render/prettier-thread.js";
import { altersFile, applyChanges } from "../workspace/apply.js";
import { Comparison, type Change, type Tools } from "../workspace/changes.js";
import type { App } from "../workspace/settings.js";
import { hashOf } from "../workspace/transaction.js";
import { generate, planner } from "./generation.js";
import { reportChanges, reportError, warn } from "./reporter.js";
import { changingApp } from "./writing.js";

const PRETTIER_SETTINGS = /^(\.prettierrc|prettier\.config\.|\.editorconfig$|package\.json$)/;

function contentsOf(root: string, paths: string[]): string {
  const files = paths.map((path) => join(root, path)).filter(existsSync);
  return JSON.stringify(files.map((file) => [file, readFileSync(file, "latin1")]));
}

function isEditedSince(root: string, { path, before }: Change): boolean {
  const file = join(root, path);
  return existsSync(file) ? !before?.bytes.equals(readFileSync(file)) : before !== undefined;
}

/** Generates again whenever it is asked and something has changed. It holds the app's lock only meanwhile. */
export class Regenerator {
  /** What the last generation was made from. Its own writes leave this the same, so they start no other. */
  private inputs?: string;
  private style?: string;
  private conflicts: Change[] = [];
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
      await changingApp((app, tools) => this.generateIfChanged(app, tools));
      this.lastFault = undefined;
    } catch (error) {
      const fault = messageOf(error);
      if (fault !== this.lastFault)
        reportError(error instanceof UserError ? error : new UserError(fault));
      this.lastFault = fault;
      this.inputs = undefined;
    }
  }

  private async generateIfChanged(app: App, tools: Tools): Promise<void> {
    const { root, settings } = app;
    const model = readModel(root);
    const { catalog } = tools.renderer;
    const style = contentsOf(root, readdirSync(root).filter(this.reads));
    // Only a new thread imports settings that are written in JavaScript again.
    if (style !== (this.style ??= style)) stopPrettier();
    this.style = style;
    const templates = catalog.names().map((name) => [name, catalog.find(name)?.text()]);
    const helpers = catalog.helperFiles.map(({ path }) => statSync(path).mtimeMs);
    const inputs = hashOf(JSON.stringify([model, settings, templates, helpers, style]));
    if (inputs === this.inputs && !this.conflicts.some((each) => isEditedSince(root, each))) return;

    await askPrettier("forgetSettings");
    this.conflicts = await this.write(app, tools, model);
    this.inputs = inputs;
  }

  /** Writes every file that does not conflict, and gives the conflicts. */
  private async write(app: App, tools: Tools, model: Model): Promise<Change[]> {
    const { names, exclude } = this;
    // With no parts it only chooses the classes, writes their types and gives its warnings.
    const chosen = await generate(app, tools, { model, names, parts: [], options: { exclude } });
    const planFor = planner(app, tools, model);
    const plan = joinPlans(chosen.classes.map((owner) => planFor(owner, PARTS)));
    const changes = await new Comparison(tools).changesFor(plan);
    const conflicts = changes.filter(({ verb }) => verb === "conflict");
    const clean = changes.filter(({ verb }) => verb !== "conflict");
    await applyChanges(tools, clean);

    const shown = [...clean.filter(altersFile), ...conflicts];
    reportChanges(shown);
    if (shown.length === 0) console.log("Everything is up to date.");
    const { warnings = [] } = plan;
    warnings.filter((each) => !this.lastWarnings.includes(each)).forEach(warn);
    this.lastWarnings = warnings;
    const owners = new Set(conflicts.map(({ owner }) => owner));
    if (owners.size > 0)
      warn(
        `a file that conflicts is left as it is. Decide with: sangreal generate-all ${[...owners].join(" ")}`,
      );
    return conflicts;
  }
}
