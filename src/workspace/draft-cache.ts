import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../package-info.js";
import type { Catalog } from "../render/catalog.js";
import { CACHE_FOLDER } from "./app.js";
import { hashOf } from "./transaction.js";

export const DRAFT_CACHE = `${CACHE_FOLDER}/drafts.json`;

/** The hash of what each template last gave. While nothing that goes into them changes, they need not be rendered. */
export class DraftCache {
  readonly hashes = new Map<string, string>();
  private readonly inputs: string;

  /** `data` is all that the templates' variables are worked out from. */
  constructor(root: string, catalog: Catalog, data: unknown) {
    const templates = catalog
      .names()
      .filter((name) => /^(scaffolding|partials|classes)\//.test(name))
      .map((name) => [name, catalog.find(name)?.text()]);
    const build = [PACKAGE_ROOT, statSync(join(PACKAGE_ROOT, "dist")).ctimeMs];
    this.inputs = hashOf(JSON.stringify([data, templates, catalog.helperFiles, build]));
    // A helper may give anything at any time.
    if (catalog.helperFiles.length > 0) return;
    try {
      const stored = JSON.parse(readFileSync(join(root, DRAFT_CACHE), "utf8")) as {
        inputs: string;
        hashes: [string, string][];
      };
      if (stored.inputs === this.inputs) this.hashes = new Map(stored.hashes);
    } catch {
      // There is none yet.
    }
  }

  toString(): string {
    return JSON.stringify({ inputs: this.inputs, hashes: [...this.hashes] });
  }
}
