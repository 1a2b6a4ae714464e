import type { Reference } from "../../../model/types.js";
import type { Row } from "../../database/dialect.js";
import { loadLabels, recordsById } from "../../records/associations/include.js";
import { labelOf, type Domain } from "../../records/domain.js";
import { entityNamed, type Entity } from "../../records/entity.js";
import { idFromRow } from "../../records/ids.js";
import { toRecords } from "../../records/query/select.js";
import type { Id } from "../../records/record.js";
import { asText, cellOf, quoted } from "./csv-cells.js";

/** Roughly, in bytes, for all the references of one export. */
export const MAX_REMEMBERED = 32 * 1024 * 1024;
const BYTES_PER_ENTRY = 80;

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
    const found = await recordsById(this.target, [...referring.keys()]);
    await loadLabels([...found.values()]);
    const missing = new Map<Id, Row>();
    for (const [id, row] of referring) {
      const record = found.get(String(id));
      if (record) cells.set(id, this.remember(id, asText(labelOf(record as Domain))));
      else missing.set(id, row);
    }
    // Out of sight, or gone: a record that refers to it knows what to show.
    const [ids, holders] = [
      [...missing.keys()],
      await toRecords(this.entity, [...missing.values()]),
    ];
    for (const [index, id] of ids.entries())
      cells.set(id, this.remember(id, cellOf(holders[index] as Domain, this.reference)));
    return cells;
  }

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
