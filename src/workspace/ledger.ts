import { join } from "node:path";
import { UserError } from "../model/diagnostics.js";
import { listFiles } from "../readers/files.js";
import { STATE_FOLDER } from "./app.js";
import { readVersioned } from "./settings.js";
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
        path: `${FOLDER}/${owner}.json`,
        content: files.length > 0 ? Buffer.from(`${json}\n`) : undefined,
      };
    });
  }

  private read(owner: string): Map<string, Entry> {
    if (!this.owners.includes(owner)) return new Map();
    const file = `${FOLDER}/${owner}.json`;
    const { files } = readVersioned<Stored>(this.root, file, FORMAT_VERSION);
    if (!files || !Object.values(files).every((each) => Array.isArray(each?.lines))) {
      throw new UserError([
        { location: { file }, message: "it is damaged", hint: "Restore it from version control." },
      ]);
    }
    return new Map(
      Object.entries(files).map(([path, { lines, ...entry }]) => [
        path,
        { ...entry, text: lines.join("\n") },
      ]),
    );
  }
}
