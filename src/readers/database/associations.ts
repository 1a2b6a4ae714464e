import { itemAt } from "../../model/arrays.js";
import type { ClassDraft, DraftType, FieldDraft } from "../../model/drafts/draft.js";
import {
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import { sqlName } from "../../model/names.js";
import { camelName, freeName, plural } from "./names.js";
import { follow, isPosition, orderedBy } from "./tables.js";

/** Turns foreign keys and join tables into both ends of associations. */
export class AssociationReader {
  private readonly otherEnds: (() => void)[] = [];

  constructor(
    private readonly tables: LiveTable[],
    private readonly drafts: Map<LiveTable, ClassDraft>,
    private readonly fields: Map<LiveColumn, FieldDraft>,
  ) {}

  /** Last, so that the columns of a table have the first choice of names. */
  addOtherEnds(): void {
    for (const add of this.otherEnds) add();
  }

  readReference(table: LiveTable, draft: ClassDraft, first: LiveColumn): boolean {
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

  /** Gives the collection that the table has become, if both of its ends are classes. */
  readJoinTable({ name, foreignKeys, columns }: LiveTable): string | undefined {
    const place = ({ columns: [first] }: { columns: string[] }): number =>
      columns.findIndex((each) => each.name === first);
    const [own, other] = foreignKeys
      .flatMap((key) => follow(this.tables, key) ?? [])
      .sort((a, b) => place(a) - place(b));
    const [owner, target] = [own, other].map((end) => end && this.drafts.get(end.target));
    if (!own || !other || !owner || !target) return undefined;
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
    return `${owner.name}.${field.name}`;
  }
}
