import { shownMembers } from "../../../model/members.js";
import { displayValue, entityLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import { labelOf, Domain } from "../../records/domain.js";
import type { Entity } from "../../records/entity.js";
import { ConflictError, StaleRecordError, ValidationError } from "../../records/errors.js";
import { stateOf, valueAt } from "../../records/state.js";
import { HttpError } from "../http-error.js";
import { messageArguments } from "../responder.js";
import { RowBinder, textIn, type Reading } from "./bind-row.js";
import type { Column } from "./columns.js";
import { excerpt, Refusal, type ImportError, type ImportReport, type Outcome } from "./report.js";
import type { SheetRow } from "./sheet.js";

const PREVIEWED_ROWS = 10;

/** What differs between a request and the command line. */
export interface Importer {
  save(record: Domain): Promise<unknown>;
  /** Whether the record with this id may be updated, or without one, whether one may be created. */
  allows(id?: string): boolean;
  onProgress?(done: number, total: number): void;
}

/** Saves the rows of one file one by one, and reports on each. */
export class RowImporter {
  private readonly idColumn: Column | undefined;
  private readonly lineOfId = new Map<string, number>();

  constructor(
    private readonly entity: Entity,
    private readonly header: SheetRow,
    private readonly reading: Reading,
    private readonly importer: Importer,
    private readonly report: ImportReport,
  ) {
    this.idColumn = reading.columns.find(({ path }) => path === "id");
  }

  idIn(row: SheetRow): string {
    return textIn(row, this.idColumn);
  }

  /** `stored` is the record with the row's id, if the visitor can see one. */
  async import(row: SheetRow, stored: Domain | undefined): Promise<void> {
    const { report } = this;
    try {
      const record = this.recordFor(row, stored);
      const binder = new RowBinder(record);
      await binder.bind(row, this.reading);
      report.errors.push(...binder.errors);
      if (binder.errors.length > 0) return;
      const outcome = !stored ? "created" : binder.isChanged ? "updated" : "unchanged";
      if (outcome !== "unchanged") await this.save(row, record);
      report[outcome] += 1;
      if (report.preview.rows.length < PREVIEWED_ROWS) this.preview(row, record, outcome);
    } catch (error) {
      report.errors.push(...this.errorsFor(row.line, error));
    }
  }

  private recordFor(row: SheetRow, stored: Domain | undefined): Domain {
    const stray = row.cells.find((cell, index) => cell.trim() && !this.header.cells[index]?.trim());
    if (stray) throw new Refusal("noHeading", excerpt(stray.trim()));
    const id = this.idIn(row);
    const earlier = this.lineOfId.get(id);
    if (earlier) throw new Refusal("repeatedId", excerpt(id), String(earlier));
    if (id) this.lineOfId.set(id, row.line);
    // A key that people assign may be that of a new record.
    const isUpdate =
      stored !== undefined || (id !== "" && this.entity.spec.key.members.length === 0);
    if (!this.importer.allows(isUpdate ? id : undefined))
      throw new HttpError(403, t(isUpdate ? "import.may.not.update" : "import.may.not.create"));
    if (isUpdate && !stored) throw this.unknownId(id);
    if (!stored && this.entity.spec.abstract)
      throw new Refusal("abstract", entityLabel(this.entity));
    return stored ?? new this.entity.type();
  }

  private async save(row: SheetRow, record: Domain): Promise<void> {
    await this.importer.save(record);
    const id = this.idIn(row);
    if (id && !this.idColumn?.member && id !== String(record.id)) throw this.unknownId(id);
    await this.reading.references.add(record);
  }

  private unknownId(id: string): Refusal {
    return new Refusal("notFound", entityLabel(this.entity), excerpt(id));
  }

  private errorsFor(line: number, error: unknown): ImportError[] {
    const at = (field: string): Pick<ImportError, "line" | "column" | "field"> => {
      const column = this.reading.columns.find(({ path }) => path === field);
      return { line, column: column && column.index + 1, field };
    };
    if (error instanceof ValidationError)
      return error.errors.map((each) => ({ ...at(each.field), ...each }));
    if (error instanceof StaleRecordError) return [new Refusal("stale").toError(line)];
    if (error instanceof ConflictError) {
      const message = t(error.messageKey, ...messageArguments(error.record));
      return [{ ...at(""), code: "conflict", message }];
    }
    if (error instanceof HttpError && error.status < 500)
      return [
        { ...at(""), code: error.status === 403 ? "forbidden" : "refused", message: error.message },
      ];
    if (!(error instanceof Refusal)) throw error;
    const { code, message } = error;
    return [{ ...at(code === "notFound" || code === "repeatedId" ? "id" : ""), code, message }];
  }

  private preview(row: SheetRow, record: Domain, outcome: Outcome): void {
    const values = this.reading.columns.map((column) => {
      const { member, path } = column;
      if (member?.constraints.password) return textIn(row, column) && "•••";
      // What pages hide is not revealed here either.
      const isHidden = !member || !shownMembers(this.entity.members).includes(member);
      const value = isHidden ? undefined : valueAt(record, path);
      if (value instanceof Domain && !stateOf(value).isStub) return labelOf(value);
      return isHidden || member.kind !== "value"
        ? textIn(row, column)
        : displayValue(this.entity, member, value);
    });
    this.report.preview.rows.push({ line: row.line, outcome, values: values.map(excerpt) });
  }
}
