import { readFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../model/diagnostics.js";
import { listFiles } from "../readers/files.js";
import { decodeText } from "../readers/text.js";
import { STATE_FOLDER } from "./app.js";
import { readVersioned } from "./settings.js";
import { hasGitMarkers } from "./team/markers.js";
import type { Write } from "./transaction.js";

const FORMAT_VERSION = 1;
const FOLDER = `${STATE_FOLDER}/generated`;

/** What was last generated for a file: the base of the next merge. */
export interface Entry {
  generator: string;
  /** A hash of the template's output and the Prettier settings, which saves formatting it again. */
  draft?: string;
  text: string;
}

// Lines in JSON, so that neither a checkout's line ends nor a formatter can change the text.
interface Stored {
  files: Record<string, Omit<Entry, "text"> & { lines: string[] }>;
}

export function ledgerFile(owner: string): string {
  return `${FOLDER}/${owner}.json`;
}

function entriesOf({ files }: Stored): Map<string, Entry> | undefined {
  if (!files || !Object.values(files).every((each) => Array.isArray(each?.lines))) return undefined;
  return new Map(
    Object.entries(files).map(([path, { lines, ...entry }]) => [
      path,
      { ...entry, text: lines.join("\n") },
    ]),
  );
}

/** The entries in another branch's copy of a file, if this release can read it. */
export function entriesIn(text: string): Map<string, Entry> | undefined {
  try {
    const stored = JSON.parse(text) as Stored & { version?: unknown };
    return stored.version === FORMAT_VERSION ? entriesOf(stored) : undefined;
  } catch {
    return undefined;
  }
}

/** The record of generated files: one file for each owner, so that branches rarely clash in it. */
export class Ledger {
  private readonly loaded = new Map<string, Map<string, Entry>>();
  private readonly changed = new Set<string>();
  readonly owners: string[];

  constructor(private readonly root: string) {
    this.owners = listFiles(join(root, FOLDER)).flatMap(
      (file) => /^([^/]+)\.json$/.exec(file)?.[1] ?? [],
    );
  }

  entriesOf(owner: string): Map<string, Entry> {
    if (!this.loaded.has(owner)) this.loaded.set(owner, this.read(owner));
    return this.loaded.get(owner) as Map<string, Entry>;
  }

  /** Records a file's new base, or with no entry forgets the file. */
  record(owner: string, path: string, entry?: Entry): void {
    const entries = this.entriesOf(owner);
    const old = entries.get(path);
    if (
      old?.text === entry?.text &&
      old?.draft === entry?.draft &&
      old?.generator === entry?.generator
    )
      return;
    if (entry) entries.set(path, entry);
    else entries.delete(path);
    this.changed.add(owner);
  }

  /** The text of each owner's file in which git has left a conflict. */
  withMarkers(): [owner: string, text: string][] {
    return this.owners.flatMap((owner): [string, string][] => {
      const text = this.markedText(owner);
      return text === undefined ? [] : [[owner, text]];
    });
  }

  /** Stands in for a file that cannot be read as it is. */
  replace(owner: string, entries: Map<string, Entry>): void {
    this.loaded.set(owner, entries);
    this.changed.add(owner);
  }

  writes(): Write[] {
    return [...this.changed].map((owner) => {
      const entries = [...this.entriesOf(owner)].sort(([a], [b]) => (a < b ? -1 : 1));
      const files = entries.map(([path, { generator, draft, text }]) => [
        path,
        { generator, draft, lines: text.split("\n") },
      ]);
      const json = JSON.stringify(
        { version: FORMAT_VERSION, files: Object.fromEntries(files) },
        null,
        1,
      );
      return {
        path: ledgerFile(owner),
        content: files.length > 0 ? Buffer.from(`${json}\n`) : undefined,
      };
    });
  }

  private markedText(owner: string): string | undefined {
    const bytes = readFileSync(join(this.root, ledgerFile(owner)));
    const text = bytes.includes("\n<<<<<<< ") ? decodeText(bytes).text : "";
    return hasGitMarkers(text) ? text : undefined;
  }

  private read(owner: string): Map<string, Entry> {
    if (!this.owners.includes(owner)) return new Map();
    const file = ledgerFile(owner);
    if (this.markedText(owner) !== undefined) {
      const hint = "Resolve app/domain/, then run: sangreal generate-all '*'";
      throw new UserError([{ location: { file }, message: "git left a conflict in it", hint }]);
    }
    const entries = entriesOf(readVersioned<Stored>(this.root, file, FORMAT_VERSION));
    if (entries) return entries;
    throw new UserError([
      { location: { file }, message: "it is damaged", hint: "Restore it from version control." },
    ]);
  }
}
