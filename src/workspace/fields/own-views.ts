import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { isStarter } from "../../generators/plan.js";
import { listSources } from "../../readers/files.js";
import { decodeText } from "../../readers/text.js";
import type { Change, Tools } from "../changes.js";
import type { Generated } from "../team/branches.js";
import { sidesOf } from "../team/markers.js";
import { keysIn } from "./elements.js";

type Read = NonNullable<Change["before"]>;

/** The fields of a text that may hold git's markers. */
export function keysOnEitherSide(text: string): Set<string> {
  const { ours, theirs } = sidesOf(text);
  return ours === theirs ? keysIn(ours) : new Set([...keysIn(ours), ...keysIn(theirs)]);
}

/** The TSX files that people wrote or moved, where generated fields may now live. */
export class OwnViews {
  private found?: Map<string, Read>;

  constructor(private readonly tools: Tools) {}

  get files(): Map<string, Read> {
    if (this.found) return this.found;
    const { root, ledger } = this.tools;
    const generated = new Set(
      ledger.owners
        .flatMap((owner) => [...ledger.entriesOf(owner)])
        .filter(([, entry]) => !isStarter(entry))
        .map(([path]) => path),
    );
    const paths = listSources(root, "app").filter(
      (path) => path.endsWith(".tsx") && !generated.has(path),
    );
    this.found = new Map(
      paths.map((path) => {
        const bytes = readFileSync(join(root, path));
        return [path, { bytes, ...decodeText(bytes, path) }];
      }),
    );
    return this.found;
  }

  /** Whether a file names the class, as one that is written for it must. */
  isAbout(path: string, className: string): boolean {
    return (this.files.get(path)?.text ?? "").split(/[^\p{L}\p{N}_$]+/u).includes(className);
  }

  /** The files that a view which is gone may have become: its namesakes, or those with most of its fields. */
  successorsOf(className: string, base: string): string[] {
    const keys = keysIn(base);
    const declaration = /export default function [^(]+\(/.exec(base)?.[0];
    const scored = [...this.files].flatMap(([path, { text }]) => {
      const isNamesake = declaration !== undefined && text.includes(declaration);
      if (!isNamesake && !this.isAbout(path, className)) return [];
      const shared = [...keysOnEitherSide(text)].filter((key) => keys.has(key)).length;
      if (isNamesake) return { path, score: Infinity };
      return shared * 2 >= keys.size && shared > 0 ? { path, score: shared } : [];
    });
    const best = Math.max(...scored.map(({ score }) => score));
    return scored.filter(({ score }) => score === best).map(({ path }) => path);
  }

  /** The files that a view draws on, and that are about its class or have taken over a field of `base`. */
  componentsOf({ owner, path, text }: Generated, base: string): string[] {
    const imported = this.importedBy(path, text);
    if (imported.length === 0) return [];
    const here = keysOnEitherSide(text);
    const gone = [...keysIn(base)].filter((key) => !here.has(key));
    return imported.filter((each) => {
      const held = keysOnEitherSide(this.files.get(each)?.text ?? "");
      return this.isAbout(each, owner) || gone.some((key) => held.has(key));
    });
  }

  /** Those that a view imports, directly or through one another. */
  private importedBy(path: string, text: string, seen = new Set([path])): string[] {
    return [...text.matchAll(/\bfrom ["'](\.[^"']*?)(?:\.[jt]sx?)?["']/g)].flatMap(
      ([, specifier = ""]) => {
        const target = `${posix.join(posix.dirname(path), specifier)}.tsx`;
        const file = this.files.get(target);
        if (!file || seen.has(target)) return [];
        return [target, ...this.importedBy(target, file.text, seen.add(target))];
      },
    );
  }
}
