import {
  ClassNames,
  newClass,
  type ClassDraft,
  type Drafts,
  type FieldDraft,
} from "../../model/drafts/draft.js";
import { hideSecret, looksSecret } from "../../model/drafts/secrets.js";
import { named, sameName, type LiveColumn, type LiveTable } from "../../model/live-schema.js";
import { fitName, sqlName } from "../../model/names.js";
import type { Remark, Survey, SurveyedTable } from "../../model/survey.js";
import { AssociationReader } from "./associations.js";
import { readCheck } from "./checks.js";
import { isShortText, valueField } from "./columns.js";
import { fillingOf, timestampName } from "./filled.js";
import { readIndexes } from "./indexes.js";
import { chooseLabel } from "./labels.js";
import type { LockVerdict } from "./locks.js";
import { camelName, classNamer, freeName } from "./names.js";
import { gathered, lockRemark, remarksOn, schemaNotes } from "./report.js";
import { follow, isJoinTable, isPosition, orderedBy, reasonToSkipTable } from "./tables.js";

/** What is known of a database and of its earlier imports. */
export interface Source {
  all: SurveyedTable[];
  /** Those of `all` that are to be imported. */
  chosen: SurveyedTable[];
  survey: Survey;
  locks: Map<LiveTable, LockVerdict>;
  /** For a view: its column `id`, if no two rows were found to share one. */
  viewIds: Map<LiveTable, LiveColumn>;
  /** By table: the class that it has already. */
  known: Map<string, Pick<ClassDraft, "name" | "folders">>;
}

class SchemaReader {
  readonly remarks: Remark[] = [];
  readonly drafts = new Map<LiveTable, ClassDraft>();
  /** The property that each column has become part of. */
  private readonly fields = new Map<LiveColumn, FieldDraft>();
  private readonly tables: SurveyedTable[];
  private readonly associations: AssociationReader;

  constructor(private readonly source: Source) {
    this.tables = source.chosen.filter((table) => {
      const reason = source.survey.unfit.find((each) => each.table === table.name)?.message;
      if (reason) this.remark(table, `skipped: ${reason}`);
      return !reason;
    });
    this.associations = new AssociationReader(this.tables, this.drafts, this.fields);
  }

  read(): void {
    const { all, known, survey } = this.source;
    const links = this.tables.filter(
      (table) => !known.has(table.name) && isJoinTable(this.tables, table),
    );
    this.startClasses(this.tables.filter((each) => !links.includes(each)));
    for (const [table, draft] of this.drafts) this.readTable(table, draft);
    for (const table of links) {
      const collection = this.associations.readJoinTable(table);
      if (!collection) this.remark(table, "skipped: it joins a table that is not a class");
      else if (table.primaryKey.length === 1)
        this.remark(table, `taken as the many-to-many ${collection}, so its own id is not shown`);
    }
    this.associations.addOtherEnds();
    for (const [table, draft] of this.drafts) this.label(table, draft);

    const mapped = [...this.drafts.keys(), ...links];
    const isMapped = (name: string): boolean => mapped.some((table) => table.name === name);
    for (const table of mapped)
      for (const message of remarksOn(table, all, survey, isMapped)) this.remark(table, message);
    for (const { table, message } of survey.unfit)
      if (!named(all, table)) this.remarks.push({ table, message: `skipped: ${message}` });
  }

  private remark({ name }: LiveTable, message: string): void {
    this.remarks.push({ table: name, message });
  }

  private fieldOf({ columns }: LiveTable, name: string): FieldDraft | undefined {
    const column = named(columns, name);
    return column && this.fields.get(column);
  }

  private keyOf(table: LiveTable): FieldDraft[] {
    return [...new Set(table.primaryKey.flatMap((each) => this.fieldOf(table, each) ?? []))];
  }

  private startClasses(tables: LiveTable[]): void {
    const { known } = this.source;
    const names = new ClassNames();
    for (const { name } of known.values()) names.claim(name);
    const nameOf = classNamer(
      tables.filter((each) => !each.isView && !reasonToSkipTable(each)).map(({ name }) => name),
    );
    for (const table of tables) {
      const reason = reasonToSkipTable(table);
      if (reason) {
        this.remark(table, `skipped: ${reason}`);
        continue;
      }
      const { name, folders } = known.get(table.name) ?? {
        name: names.claim(nameOf(table.name)),
        folders: [],
      };
      if (!known.has(table.name) && name !== nameOf(table.name))
        this.remark(table, `its class is called ${name}, since ${nameOf(table.name)} is taken`);
      this.drafts.set(table, { ...newClass(name, table.name, { file: table.name }), folders });
    }
  }

  private readTable(table: LiveTable, draft: ClassDraft): void {
    if (table.name !== fitName(sqlName(draft.name))) draft.mapping.table = table.name;
    if (table.isView) return this.readView(table, draft);
    const verdict = this.source.locks.get(table);
    const version = verdict?.isLock ? verdict.column : undefined;
    if (verdict) this.remark(table, lockRemark(verdict));
    this.readColumns(table, draft, version);
    if (version?.name !== "version") draft.mapping.version = version?.name ?? false;
    readIndexes(table, draft, (each) => this.fieldOf(table, each));
    for (const key of table.foreignKeys) {
      const message = `only the database checks that ${key.columns.join(", ")} refers to ${key.table} (${key.references.join(", ")})`;
      if (key.columns.some((each) => this.fieldOf(table, each)?.type.kind === "value"))
        draft.notes.push({ location: draft.location, message });
    }
    for (const clause of table.otherChecks)
      readCheck(draft, clause, (each) => this.fieldOf(table, each));
  }

  private readView(view: LiveTable, draft: ClassDraft): void {
    const id = this.source.viewIds.get(view);
    draft.mapping.view = true;
    if (id) draft.mapping.id = { column: id.name };
    for (const column of view.columns.filter((each) => each !== id)) {
      const bare = { ...column, nullable: true, default: undefined, computedDefault: undefined };
      this.readValue(view, draft, bare);
    }
    const rows = id ? "whose id is taken to be unique" : "whose rows are numbered as they are read";
    this.remark(view, `a view, so a read-only class, ${rows}`);
  }

  /** Reads every column but the lock, and maps the key. */
  private readColumns(table: LiveTable, draft: ClassDraft, version?: LiveColumn): void {
    const [first, second] = table.primaryKey.map((each) => named(table.columns, each));
    const links = table.foreignKeys.filter((key) => first && key.columns.includes(first.name));
    const own = second || links.some((key) => follow(this.tables, key)) ? undefined : first;
    const isCalledId = own && sameName(own.name, "id");
    // A key that refers to another table is never made up here.
    const isMade = own && links.length === 0;
    // Hibernate numbers a bigint `id` from a sequence that the column does not name.
    const isNumbered = isMade && (own.autoIncrement || (isCalledId && own.type === "bigint"));
    const isUuid = isMade && (own.declared === "uuid" || (own.length === 36 && isCalledId));
    const isAssignedId =
      isCalledId && !own.values && ["varchar", "text", "integer"].includes(own.type);
    if (isNumbered && !own.autoIncrement)
      this.remark(table, "new rows are numbered from Hibernate's sequence, or else the highest id");
    else if (isUuid && own.declared !== "uuid") this.remark(table, "its id is taken to be a UUID");
    else if (isMade && !isNumbered && !isUuid && /int/.test(own.type))
      this.remark(table, "the database does not number its rows, so the form asks for the key");

    for (const column of table.columns) {
      if (column === version || (column === own && (isNumbered || isUuid))) continue;
      if (this.fields.has(column) || this.associations.readReference(table, draft, column))
        continue;
      this.readValue(table, draft, column, column === own && isAssignedId ? "id" : undefined);
    }
    const parts = this.keyOf(table).map(({ name }) => name);
    const column = first?.name === "id" ? {} : { column: first?.name };
    const id =
      parts[0] === "id"
        ? { generator: "assigned", ...column }
        : parts.length > 1
          ? { composite: parts }
          : parts[0]
            ? { name: parts[0] }
            : { ...(isUuid && { generator: "uuid" }), ...column };
    if (Object.keys(id).length > 0) draft.mapping.id = id;
  }

  private readValue(table: LiveTable, draft: ClassDraft, column: LiveColumn, name?: string): void {
    const filling = fillingOf(this.source.survey, table, column);
    if (isPosition(column) && orderedBy(this.tables, table, column)) return;
    const stamp = timestampName(table, column);
    const isKey = table.primaryKey.includes(column.name);
    const wanted = stamp ?? camelName(column.name);
    const field = valueField(
      draft,
      name ?? freeName(draft, wanted),
      {
        ...column,
        ...(isShortText(table, column) && { type: "varchar" }),
        ...((stamp ?? filling?.isFilledAtInsert) && {
          default: undefined,
          computedDefault: undefined,
        }),
      },
      isKey,
    );
    draft.fields.push(field);
    this.fields.set(column, field);

    if (!name && field.name !== wanted)
      this.remark(table, `${column.name} is called ${field.name}, since ${wanted} is taken`);
    if (stamp) this.remark(table, `${column.name} is filled by the app, as ${stamp}`);
    else if (filling) {
      if (filling.isFilledAtInsert) Object.assign(field, { optional: true, initial: undefined });
      if (filling.isFilledAtInsert) field.mapping.insertable = false;
      field.mapping.updateable = false;
      this.remark(table, `${column.name} is read-only: ${filling.by}`);
    }
    // Nothing checks the length of a value that is only read.
    if (table.isView || field.mapping.insertable === false)
      draft.constraints.get(field.name)?.delete("maxSize");
    if (looksSecret(field))
      this.remark(table, `${column.name} looks secret, ${hideSecret(draft, field, isKey)}`);
  }

  private label(table: LiveTable, draft: ClassDraft): void {
    const serial = table.columns.find(({ autoIncrement }) => autoIncrement);
    const label = chooseLabel(draft, this.keyOf(table), serial && this.fields.get(serial));
    if (label === "id" && table.isView) return;
    if (label === "id") this.remark(table, "labelled by its key, since no column names a row");
    else if (!["name", "title"].includes(label)) this.remark(table, `labelled by ${label}`);
  }
}

/** A class for each table and view that can be one. */
export function readDatabase(source: Source): Drafts {
  const reader = new SchemaReader(source);
  reader.read();
  return {
    classes: [...reader.drafts.values()],
    enums: [],
    notes: [...schemaNotes(source.survey), ...gathered(reader.remarks)],
  };
}
