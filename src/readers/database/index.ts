import { itemAt } from "../../model/arrays.js";
import {
  ClassNames,
  constrain,
  newClass,
  type ClassDraft,
  type Drafts,
  type DraftType,
  type FieldDraft,
  type Note,
} from "../../model/drafts/draft.js";
import {
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import { fitName, sqlName } from "../../model/names.js";
import { readCheck } from "./checks.js";
import { isShortText, reasonToSkip, valueField } from "./columns.js";
import { camelName, classNamer, freeName, plural } from "./names.js";
import { follow, isJoinTable, isPosition, orderedBy, reasonToSkipTable } from "./tables.js";

class SchemaReader {
  readonly notes: Note[] = [];
  readonly drafts = new Map<LiveTable, ClassDraft>();
  /** The property that each column has become part of. */
  private readonly fields = new Map<LiveColumn, FieldDraft>();
  private readonly otherEnds: (() => void)[] = [];

  constructor(private readonly tables: LiveTable[]) {}

  read(): void {
    const names = new ClassNames();
    const links = this.tables.filter((table) => isJoinTable(this.tables, table));
    const others = this.tables.filter((each) => !links.includes(each));
    const nameOf = classNamer(
      others.filter((each) => !reasonToSkipTable(each)).map(({ name }) => name),
    );
    for (const table of others) {
      const reason = reasonToSkipTable(table);
      if (reason)
        this.notes.push({ location: { file: table.name }, message: `skipped: ${reason}` });
      else
        this.drafts.set(
          table,
          newClass(names.claim(nameOf(table.name)), table.name, { file: table.name }),
        );
    }
    for (const [table, draft] of this.drafts) this.readTable(table, draft);
    for (const table of links) this.readJoinTable(table);
    for (const addOtherEnd of this.otherEnds) addOtherEnd();
  }

  private readTable(table: LiveTable, draft: ClassDraft): void {
    const { name, columns, primaryKey } = table;
    const [first, second] = primaryKey.map((each) => named(columns, each) as LiveColumn);
    const isOwnId =
      first && !second && !table.foreignKeys.some((key) => key.columns.includes(first.name));
    // Hibernate numbers a bigint `id` from a sequence that the column does not name.
    const isNumbered =
      isOwnId && (first.autoIncrement || (sameName(first.name, "id") && first.type === "bigint"));
    const isUuid =
      isOwnId && (first.declared === "uuid" || (first.length === 36 && sameName(first.name, "id")));
    const version = columns.find(
      (each) =>
        sameName(each.name, "version") &&
        ["integer", "bigint"].includes(each.type) &&
        !each.nullable &&
        !primaryKey.includes(each.name),
    );
    if (name !== fitName(sqlName(draft.name))) draft.mapping.table = name;

    for (const column of columns.filter(
      (each) => each !== version && !(each === first && (isNumbered || isUuid)),
    )) {
      const isAssignedId =
        isOwnId &&
        column === first &&
        sameName(column.name, "id") &&
        !column.values &&
        ["varchar", "text", "integer"].includes(column.type);
      if (!this.fields.has(column) && !this.readReference(table, draft, column))
        this.readValue(table, draft, column, isAssignedId ? "id" : undefined);
    }
    const parts = [
      ...new Set(
        primaryKey.flatMap(
          (each) => this.fields.get(named(columns, each) as LiveColumn)?.name ?? [],
        ),
      ),
    ];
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
    if (version?.name !== "version") draft.mapping.version = version?.name ?? false;
    this.readIndexes(table, draft);
    for (const key of table.foreignKeys) {
      const kinds = key.columns.map(
        (each) => this.fields.get(named(columns, each) as LiveColumn)?.type.kind,
      );
      const message = `only the database checks that ${key.columns.join(", ")} refers to ${key.table} (${key.references.join(", ")})`;
      if (kinds.includes("value")) draft.notes.push({ location: draft.location, message });
    }
    for (const clause of table.otherChecks)
      readCheck(draft, clause, (each) => this.fields.get(named(columns, each) as LiveColumn));
  }

  private readValue(table: LiveTable, draft: ClassDraft, column: LiveColumn, name?: string): void {
    const reason = reasonToSkip(column);
    if (reason)
      return void draft.notes.push({
        location: draft.location,
        message: `the column ${column.name} is left out: ${reason}`,
      });
    if (isPosition(column) && orderedBy(this.tables, table, column)) return;
    const field = valueField(
      draft,
      name ?? freeName(draft, camelName(column.name)),
      isShortText(table, column) ? { ...column, type: "varchar" } : column,
      table.primaryKey.includes(column.name),
    );
    draft.fields.push(field);
    this.fields.set(column, field);
  }

  private readReference(table: LiveTable, draft: ClassDraft, first: LiveColumn): boolean {
    const key = table.foreignKeys.find(
      (each) => each.columns.includes(first.name) && follow(this.tables, each),
    );
    const found = key && follow(this.tables, key);
    const target = found && this.drafts.get(found.target);
    const columns = found?.columns.map((name) => named(table.columns, name) as LiveColumn) ?? [];
    const inKey = new Set(columns.map(({ name }) => table.primaryKey.includes(name)));
    // A column can be part of only one property, and a key cannot hold half of a reference.
    if (
      !key ||
      !target ||
      columns.some((each) => this.fields.has(each)) ||
      inKey.size > 1 ||
      (inKey.has(true) && target === draft)
    )
      return false;

    const suffix = columns.length === 1 ? "id" : itemAt(found.target.primaryKey, 0);
    const stem = itemAt(columns, 0).name.replace(
      new RegExp(`_?${suffix.replace(/\W/g, ".")}$`, "i"),
      "",
    );
    const name = freeName(draft, camelName(stem || target.name));
    const usual = found.target.primaryKey.map(
      (each) => `${sqlName(name)}_${columns.length === 1 ? "id" : each}`,
    );
    const mapping =
      usual.join() === found.columns.join()
        ? {}
        : { column: columns.length === 1 ? found.columns[0] : found.columns };
    const field: FieldDraft = {
      name,
      type: { kind: key.cascade ? "BelongsTo" : "reference", target },
      optional: columns.some(({ nullable }) => nullable),
      mapping,
      location: draft.location,
    };
    draft.fields.push(field);
    for (const column of columns) this.fields.set(column, field);

    const isSingle = [
      table.primaryKey,
      ...table.indexes.filter(({ unique }) => unique).map((each) => each.columns),
    ].some((each) => sameNames(each, key.columns));
    const position = table.columns.find(
      (each) => isPosition(each) && orderedBy(this.tables, table, each) === key,
    );
    const qualifier =
      table.foreignKeys.filter((each) => each.table === key.table).length > 1 ? `${name} ` : "";
    const endName = position
      ? camelName(position.name.slice(0, -4))
      : (isSingle ? String : plural)(camelName(qualifier + draft.name));
    this.otherEnds.push(() =>
      this.addEnd(
        target,
        endName,
        { kind: isSingle ? "HasOne" : position ? "OrderedMany" : "HasMany", target: draft },
        name,
        position,
      ),
    );
    return true;
  }

  private addEnd(
    owner: ClassDraft,
    wanted: string,
    type: DraftType,
    mappedBy: string,
    position?: LiveColumn,
  ): FieldDraft {
    const name = freeName(owner, wanted);
    const mapping =
      position && position.name !== `${sqlName(name)}_idx` ? { indexColumn: position.name } : {};
    const field = { name, type, optional: false, mappedBy, mapping, location: owner.location };
    owner.fields.push(field);
    return field;
  }

  private readIndexes(table: LiveTable, draft: ClassDraft): void {
    for (const { name, columns, unique } of table.indexes) {
      const members = columns.map((each) =>
        this.fields.get(named(table.columns, each) as LiveColumn),
      );
      const [first, ...others] = [...new Set(members)] as FieldDraft[];
      if (!first || members.includes(undefined)) continue;
      const lead = [first, ...others].find(
        (each) => !draft.constraints.get(each.name)?.has("unique"),
      );
      const scope = [first, ...others].filter((each) => each !== lead).map((each) => each.name);
      if (unique && !lead)
        draft.notes.push({
          location: draft.location,
          message: `the unique index ${name} is checked only by the database`,
        });
      else if (unique && lead && (scope.length > 0 || lead.type.kind === "value"))
        constrain(draft, lead.name, "unique", scope.length > 1 ? scope : (scope[0] ?? true));
      else if (!unique && others.length === 0 && first.type.kind === "value")
        first.mapping.index = name.startsWith("ix__") || name;
    }
  }

  private readJoinTable({ name, foreignKeys, columns }: LiveTable): void {
    const place = ({ columns: [first] }: { columns: string[] }): number =>
      columns.findIndex((each) => each.name === first);
    const [own, other] = foreignKeys
      .flatMap((key) => follow(this.tables, key) ?? [])
      .sort((a, b) => place(a) - place(b));
    const [owner, target] = [own, other].map((end) => end && this.drafts.get(end.target));
    if (!own || !other || !owner || !target)
      return void this.notes.push({
        location: { file: name },
        message: "skipped: it joins a table that is not a class",
      });
    const rest = name.startsWith(`${own.target.name}_`) ? name.slice(own.target.name.length) : "";
    const position = columns.find(isPosition);
    const wanted =
      rest && !sameName(camelName(rest), target.name)
        ? camelName(rest)
        : plural(camelName(target.name));
    const field = this.addEnd(
      owner,
      wanted,
      { kind: position ? "OrderedMany" : "HasMany", target },
      "none",
      position,
    );
    const [key, column] = [own, other].map((end) =>
      end.columns.length === 1 ? end.columns[0] : end.columns,
    );
    field.mapping.joinTable = { name, key, column };
    if (owner !== target)
      field.mappedBy = this.addEnd(
        target,
        plural(camelName(owner.name)),
        { kind: "HasMany", target: owner },
        field.name,
      ).name;
  }
}

/** A class for each table that can be one. */
export function readDatabase(tables: LiveTable[]): Drafts {
  const reader = new SchemaReader(tables);
  reader.read();
  return { classes: [...reader.drafts.values()], enums: [], notes: reader.notes };
}
