import { flatten } from "../../../model/members.js";
import type { Embedded, Member, Property } from "../../../model/types.js";
import { hasEmptyChoice } from "../../../model/value-types/choices.js";
import {
  INVALID,
  isText,
  parseText,
  sameStored,
  toStored,
  valueType,
} from "../../../model/value-types/index.js";
import { entityNamed } from "../../records/entity.js";
import { fieldsOf, isStored, valueAt, type Fields } from "../../records/state.js";
import { Binder, expectVersion, mayBind } from "../binding/binder.js";
import { cellOf, withoutGuard } from "../formats/csv-cells.js";
import type { Column } from "./columns.js";
import type { References } from "./references.js";
import { Refusal, type ImportError } from "./report.js";
import type { SheetRow } from "./sheet.js";
import type { ValueReader } from "./values.js";

/** What all rows of a file share. */
export interface Reading {
  columns: Column[];
  values: ValueReader;
  references: References;
  /** Gathers the columns in which a cell was passed over, because a request may not set it. */
  readOnly: Set<Column>;
}

export const textIn = ({ cells }: SheetRow, column: Column | undefined): string =>
  column ? withoutGuard(cells[column.index] ?? "").trim() : "";

/** Sets the properties that a row has cells for. A cell that is as it was exported changes nothing. */
export class RowBinder extends Binder {
  isChanged = false;
  readonly errors: ImportError[] = [];
  /** The embedded objects in which something was set. */
  private readonly embedded = new Set<Embedded>();

  async bind(row: SheetRow, reading: Reading): Promise<void> {
    // Decided first, so that one cell cannot open a `bindable` rule for the next.
    const open = reading.columns.filter(
      ({ member }) => member && this.chainTo(member).every((each) => mayBind(this.record, each)),
    );
    for (const column of reading.columns) {
      const text = textIn(row, column);
      if (!column.member) {
        if (column.path === "version") expectVersion(this.record, text);
        continue;
      }
      const member = this.entity.member(column.path);
      const isMissing = column.index >= row.cells.length;
      if (isStored(this.record) && (isMissing || this.isAsExported(column, member, text))) continue;
      try {
        if (open.includes(column)) await this.bindCell(column, member, text, reading);
        else if (text) reading.readOnly.add(column);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.errors.push(error.toError(row.line, column.path, column.index + 1));
      }
    }
    const filled = reading.columns.filter((each) => textIn(row, each) !== "");
    for (const member of this.embedded) this.dropIfEmptied(member, reading.columns, filled);
  }

  private isAsExported({ holdsIds }: Column, member: Member, text: string): boolean {
    if (member.constraints.password) return text === "";
    if (holdsIds) return false;
    return text === withoutGuard(cellOf(this.record, member)).replace(/\r\n?/g, "\n").trim();
  }

  /** The embedded objects that hold the member, then the member itself. */
  private chainTo({ path }: Member): Member[] {
    return path
      .split(".")
      .map((_, index, names) => this.entity.member(names.slice(0, index + 1).join(".")));
  }

  private async bindCell(
    column: Column,
    member: Member,
    text: string,
    { values, references }: Reading,
  ): Promise<void> {
    if (!text && member.hasDefault && !isStored(this.record)) return;
    const current = valueAt(this.record, member.path);
    if (member.kind === "reference") {
      const isId = !text || column.holdsIds;
      const id = isId ? text : await references.idFor(entityNamed(member.target), text);
      if (id === String(current == null ? "" : fieldsOf(current).id)) return;
      this.setReference(fieldsOf(this.record), member, id);
    } else if (column.member?.kind === "value") {
      const property = column.member;
      const value = text ? values.read(property, text) : emptyValue(property);
      const isSame =
        value !== INVALID &&
        !property.constraints.password &&
        sameStored(toStored(value, property), toStored(current, property));
      if (isSame) return;
      this.set(this.holderOf(member), member, value, text);
    }
    this.isChanged = true;
  }

  private holderOf(member: Member): Fields {
    let holder = fieldsOf(this.record);
    for (const each of this.chainTo(member)) {
      if (each.kind !== "embedded") continue;
      this.embedded.add(each);
      holder = (holder[each.name] ??= new (this.entity.embeddedType(each))()) as Fields;
    }
    return holder;
  }

  /** An optional embedded object is absent if its cells are empty and it holds nothing besides. */
  private dropIfEmptied(member: Embedded, columns: Column[], filled: Column[]): void {
    const isEmpty = flatten(member.members).every(({ path }) => {
      const column = columns.find((each) => each.path === path);
      return column ? !filled.includes(column) : valueAt(this.record, path) == null;
    });
    if (!member.optional || !isEmpty) return;
    const outer = member.path.slice(0, -member.name.length - 1);
    const holder = outer ? valueAt(this.record, outer) : this.record;
    if (holder) this.set(fieldsOf(holder), member, null);
  }
}

/** As in a form, required text stays empty, to fail as blank, and a required flag is false. */
function emptyValue(property: Property): unknown {
  const text = isText(property) || hasEmptyChoice(property) ? "" : valueType(property).emptyText;
  return property.optional || text === undefined ? null : parseText(text, property);
}
