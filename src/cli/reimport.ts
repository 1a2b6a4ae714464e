import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { planImport } from "../generators/imported.js";
import type { Plan } from "../generators/plan.js";
import { UserError } from "../model/diagnostics.js";
import type { ClassDraft, Drafts, FieldDraft, Note } from "../model/drafts/draft.js";
import { named, sameName, type LiveTable } from "../model/live-schema.js";
import { columnsOf, flatten, hasFormula } from "../model/members.js";
import { sqlName } from "../model/names.js";
import type { DomainClass, Member } from "../model/types.js";
import { noteOf } from "../readers/database/report.js";
import { DOMAIN_FOLDER, readModel } from "../readers/typescript/domain.js";
import { Comparison, type Tools } from "../workspace/changes.js";
import type { Entry } from "../workspace/ledger.js";

/** In the ledger. `destroy` leaves alone an owner that starts with `_`. */
const OWNER = "_imported";
const GENERATOR = "import-database";

/** What earlier imports have left in an app, and how a new one merges into that. */
export class EarlierImport {
  /** By table. */
  readonly classes = new Map<string, DomainClass>();
  /** By table: the path under which the ledger has its class. */
  private readonly recorded = new Map<string, string>();

  constructor(
    private readonly tools: Tools,
    private readonly force = false,
  ) {
    for (const each of this.readClasses())
      if (each.importedFrom && each.importedFrom === each.table)
        this.classes.set(each.importedFrom, each);
    for (const [path, { text }] of tools.ledger.entriesOf(OWNER)) {
      const [, , table] = /static importedFrom =\s*(["'])(.*)\1/.exec(text) ?? [];
      if (table) this.recorded.set(table, path);
    }
  }

  private readClasses(): DomainClass[] {
    try {
      return readModel(this.tools.root).classes;
    } catch (error) {
      // --force may be about to replace the class that cannot be read.
      if (this.force && error instanceof UserError) return [];
      throw error;
    }
  }

  /** By table: its class's name and place, which the person may have changed. */
  places(): Map<string, Pick<ClassDraft, "name" | "folders">> {
    return new Map(
      [...this.classes].map(([table, { name, location }]) => {
        const folder = posix.relative(DOMAIN_FOLDER, posix.dirname(location.file));
        return [table, { name, folders: folder.split("/").filter(Boolean) }];
      }),
    );
  }

  /** The tables whose class was imported, and has been deleted. */
  abandoned(): string[] {
    return [...this.recorded]
      .filter(([table, path]) => !this.classes.has(table) && !this.exists(path) && !this.force)
      .map(([table]) => table);
  }

  /** A base in which the classes have the names that the person has given them since. */
  private withPresentNames(entry: Entry): Entry {
    const names = new Map(
      [...this.recorded].map(([table, path]) => [
        posix.basename(path, ".ts"),
        this.classes.get(table)?.name,
      ]),
    );
    // A word that starts a string is a table or a column.
    const text = entry.text.replace(
      /(?<![\p{L}\p{N}_"'])\p{L}[\p{L}\p{N}_]*/gu,
      (word) => names.get(word) ?? word,
    );
    return text === entry.text ? entry : { generator: entry.generator, text };
  }

  private exists(path: string): boolean {
    return existsSync(join(this.tools.root, path));
  }

  /** Notes on classes whose table is gone. Nothing deletes a class. */
  notesOnLost(tables: LiveTable[]): Note[] {
    return [...this.classes]
      .filter(([table]) => !named(tables, table))
      .map(([table, { location }]) =>
        noteOf({ table, message: `not in this database, but ${location.file} is kept` }),
      );
  }

  /** The files of the drafts, each with a base to be merged from. It may add to their notes. */
  async plan(drafts: Drafts, tables: LiveTable[]): Promise<Plan> {
    const { ledger } = this.tools;
    const files = ownedFiles(drafts);
    const unrecorded: ClassDraft[] = [];
    for (const draft of drafts.classes) {
      const path = files.find(({ className }) => className === draft.name)?.path ?? "";
      const [table, owner] = [draft.importedFrom, this.classes.get(draft.importedFrom)];
      const old = this.recorded.get(table);
      if (old !== undefined) {
        // The base follows a class that has moved, and a deleted class that is wanted starts anew.
        const entry = ledger.entriesOf(OWNER).get(old);
        ledger.record(OWNER, old);
        if (entry && this.exists(path)) ledger.record(OWNER, path, this.withPresentNames(entry));
      } else if (owner && !this.force) {
        unrecorded.push(asFarAsKnown(draft, owner));
        drafts.notes.push(...notesOnUnrecorded(owner, named(tables, table)));
      }
    }
    const bases = { files: ownedFiles({ ...drafts, classes: unrecorded }) };
    for (const { path, entry } of await new Comparison(this.tools).changesFor(bases))
      ledger.record(OWNER, path, entry);
    return { files };
  }
}

function ownedFiles(drafts: Drafts): Plan["files"] {
  return planImport(drafts).files.map((file) => ({ ...file, owner: OWNER, generator: GENERATOR }));
}

function memberFor({ name, type, mapping }: FieldDraft, owner: DomainClass): Member | undefined {
  const usual = type.kind === "value" ? sqlName(name) : `${sqlName(name)}_id`;
  const column = String([mapping.column ?? usual].flat()[0]);
  const members = flatten(owner.members);
  const isEnd = !["value", "reference", "BelongsTo"].includes(type.kind);
  return (
    named(members, name) ??
    members.find((member) =>
      isEnd && "target" in type
        ? (member.kind === "collection" || member.kind === "hasOne") &&
          member.target === type.target.name
        : columnsOf(member).some((each) => sameName(each, column)),
    )
  );
}

/**
 * Stands in for the base of a class that 0.1.0 imported, which recorded none. It lacks only what
 * the merge is to add: new properties, and the hiding of secrets. Any other difference counts as an edit.
 */
function asFarAsKnown(draft: ClassDraft, owner: DomainClass): ClassDraft {
  const isLock = ({ name }: FieldDraft): boolean => sqlName(name) === owner.versionColumn;
  const fields = draft.fields.filter(
    (field) => field.name === "id" || isLock(field) || memberFor(field, owner),
  );
  const constraints = new Map(
    fields.map(({ name }) => {
      const rules = new Map(draft.constraints.get(name));
      if (owner.members.some((member) => member.name === name)) rules.delete("password");
      return [name, rules];
    }),
  );
  const order = [...draft.constraints.keys()];
  const sorted = [...constraints].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return { ...draft, fields, constraints: new Map(sorted) };
}

function notesOnUnrecorded(owner: DomainClass, table: LiveTable | undefined): Note[] {
  const { name: file = "", columns = [] } = table ?? {};
  const gone = flatten(owner.members)
    .filter((member) => !hasFormula(member) && !(member.kind === "value" && member.sideTable))
    .filter((member) => columnsOf(member).some((each) => !named(columns, each)));
  return [
    `there is no record of how ${owner.name} was imported, so it only gains new properties and hides secrets; --force --dry-run shows what else differs`,
    ...gone.map(({ path }) => `${owner.name}.${path} has no column any more: remove it`),
  ].map((message) => noteOf({ table: file, message }));
}
