import { setImmediate } from "node:timers/promises";
import { releaseWrittenRecords, withTransaction } from "../../database/connection.js";
import { t } from "../../i18n/messages.js";
import { loadLabels, loadPaths, recordsById } from "../../records/associations/include.js";
import type { Entity } from "../../records/entity.js";
import type { Reading } from "./bind-row.js";
import { Headings } from "./columns.js";
import { decodeFile } from "./encoding.js";
import { RowImporter, type Importer } from "./import-row.js";
import { MAX_ERRORS } from "./limits.js";
import { References } from "./references.js";
import { emptyReport, Refusal, type ImportOptions, type ImportReport } from "./report.js";
import { findSheet, rowsOf, type Sheet, type SheetRow } from "./sheet.js";
import { ValueReader } from "./values.js";

const ROWS_AT_ONCE = 200;

/** Thrown to undo the transaction. */
class Rollback extends Error {}

/**
 * Saves all rows of a CSV file, or none. A dry run saves them too and then rolls back, since only
 * that finds a row that clashes with an earlier one.
 */
export async function importFile(
  entity: Entity,
  bytes: Buffer,
  options: ImportOptions,
  importer: Importer,
): Promise<ImportReport> {
  const report = emptyReport();
  try {
    const headings = new Headings(entity);
    const sheet = findSheet(decodeFile(bytes, options.encoding, report.notes), headings.isKnown);
    if (!sheet) throw new Refusal("noHeader", headings.toString());
    const columns = headings.match(sheet.header, options, report);
    if (report.errors.length > 0) return report;
    if (sheet.header.line > 1) report.notes.push(t("import.note.header", sheet.header.line));
    report.preview.columns = columns.map(({ heading }) => heading);
    const values = new ValueReader(entity, sheet.separator, options);
    const reading: Reading = { columns, values, references: new References(), readOnly: new Set() };
    let total = 0;
    for await (const rows of batchesOf(sheet)) {
      for (const row of rows) values.study(columns, row);
      total += rows.length;
    }
    await withTransaction(async () => {
      await saveRows(entity, sheet, reading, importer, report, total);
      for (const { heading } of reading.readOnly)
        report.notes.push(t("import.note.readOnly", heading));
      if (options.dryRun || report.errors.length > 0) throw new Rollback();
    });
    report.saved = true;
  } catch (error) {
    if (error instanceof Refusal) report.errors.push(error.toError());
    else if (!(error instanceof Rollback)) throw error;
  }
  return report;
}

async function* batchesOf(sheet: Sheet): AsyncGenerator<SheetRow[]> {
  let batch: SheetRow[] = [];
  for await (const row of rowsOf(sheet)) {
    if (batch.push(row) < ROWS_AT_ONCE) continue;
    yield batch;
    batch = [];
    // SQLite never waits, so other requests would get no turn.
    await setImmediate();
  }
  yield batch;
}

async function saveRows(
  entity: Entity,
  sheet: Sheet,
  reading: Reading,
  importer: Importer,
  report: ImportReport,
  total: number,
): Promise<void> {
  const rowImporter = new RowImporter(entity, sheet.header, reading, importer, report);
  const references = reading.columns.filter(({ member }) => member?.kind === "reference");
  const include = references.map(({ path }) => path);
  let done = 0;
  for await (const rows of batchesOf(sheet)) {
    const stored = await recordsById(
      entity,
      rows.map((row) => rowImporter.idIn(row)).filter(Boolean),
    );
    await loadLabels(await loadPaths([...stored.values()], include));
    for (const row of rows) {
      await rowImporter.import(row, stored.get(rowImporter.idIn(row)));
      if (report.errors.length < MAX_ERRORS) continue;
      report.notes.push(t("import.note.stopped", row.line));
      return;
    }
    releaseWrittenRecords();
    importer.onProgress?.((done += rows.length), total);
  }
}
