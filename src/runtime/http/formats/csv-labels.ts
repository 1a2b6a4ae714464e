import type { Property, Reference } from "../../../model/types.js";
import type { Row } from "../../database/dialect.js";
import { columnList, keyIn, MAIN } from "../../database/fragments.js";
import { loadLabels, recordsById } from "../../records/associations/include.js";
import { Domain, labelOf, tidyLabel } from "../../records/domain.js";
import { entityNamed, type Entity } from "../../records/entity.js";
import { idFromRow, keyColumnsOf } from "../../records/ids.js";
import { selectRows, toRecords } from "../../records/query/select.js";
import type { Id } from "../../records/record.js";
import { asText, cellOf, quoted } from "./csv-cells.js";

/** Roughly, in bytes, for all the references of one export. */
export const MAX_REMEMBERED = 32 * 1024 * 1024;
const BYTES_PER_ENTRY = 80;

type Found = [id: Id, cell: string][];
/** Takes the ids whose cells are wanted, each with a row that refers to it, and gives those that it can. */
type Source = (referring: Map<Id, Row>) => Promise<Found>;

/** The property that names every record of a class with numbered ids, if none of its code has a say. */
function plainLabelOf({ family, labelProperty, spec }: Entity): Property | undefined {
  const isPlain = (each: Entity): boolean =>
    each.type.prototype.toString === Domain.prototype.toString &&
    !each.spec.hooks.afterLoad &&
    each.labelProperty?.column === labelProperty?.column;
  return spec.key.kind === "identity" && !labelProperty?.sqlType && family.every(isPlain)
    ? labelProperty
    : undefined;
}

/** The cells of one reference in an export. Each target is read once, while there is room to remember it. */
export class LabelCells {
  private readonly cells = new Map<Id, string>();
  private readonly target: Entity;
  private size = 0;

  constructor(
    private readonly entity: Entity,
    private readonly reference: Reference,
    private readonly room: number,
  ) {
    this.target = entityNamed(reference.target);
  }

  /** One for each row, quoted. */
  async of(rows: Row[]): Promise<string[]> {
    const ids = rows.map((row) => idFromRow(this.target, row, this.reference.columns));
    const unknown = new Map<Id, Row>();
    const cells = rows.map((row, index) => {
      const id = ids[index];
      const cell = id === undefined ? "" : this.cells.get(id);
      if (id !== undefined && cell === undefined) unknown.set(id, row);
      return cell;
    });
    const read = unknown.size > 0 ? await this.read(unknown) : undefined;
    return cells.map((cell, index) => cell ?? read?.get(ids[index]) ?? "");
  }

  private async read(referring: Map<Id, Row>): Promise<Map<Id | undefined, string>> {
    const cells = new Map<Id | undefined, string>();
    for (const ask of [this.fromColumn, this.fromTargets, this.fromHolders]) {
      if (referring.size === 0) break;
      for (const [id, text] of await ask(referring)) {
        cells.set(id, this.remember(id, text));
        referring.delete(id);
      }
    }
    return cells;
  }

  /** Where one column is the label, no record has to be built. */
  private readonly fromColumn: Source = async (referring) => {
    const { target, reference } = this;
    const label = plainLabelOf(target);
    if (!label) return [];
    const key = keyColumnsOf(target);
    const keys = [...referring.values()].map((row) => reference.columns.map((name) => row[name]));
    const columns = columnList(MAIN, [...key, label.column]);
    const found: Found = [];
    for (const row of await selectRows(target, { condition: keyIn(MAIN, key, keys) }, columns)) {
      const [id, text] = [idFromRow(target, row, key), row[label.column]];
      const tidy = typeof text === "string" ? tidyLabel(text) : "";
      if (id !== undefined && tidy) found.push([id, asText(tidy)]);
    }
    return found;
  };

  private readonly fromTargets: Source = async (referring) => {
    const ids = [...referring.keys()];
    const records = await recordsById(this.target, ids);
    await loadLabels([...records.values()]);
    return ids.flatMap((id): Found => {
      const record = records.get(String(id));
      return record ? [[id, asText(labelOf(record as Domain))]] : [];
    });
  };

  /** For a target that is out of sight or gone: a record that refers to it knows what to show. */
  private readonly fromHolders: Source = async (referring) => {
    const holders = await toRecords(this.entity, [...referring.values()]);
    return [...referring.keys()].map((id, index) => [
      id,
      cellOf(holders[index] as Domain, this.reference),
    ]);
  };

  private remember(id: Id, text: string): string {
    const cell = quoted(text);
    this.size += BYTES_PER_ENTRY + 2 * cell.length;
    if (this.size > this.room) {
      this.cells.clear();
      this.size = 0;
    }
    this.cells.set(id, cell);
    return cell;
  }
}
