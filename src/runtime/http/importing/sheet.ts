import { Readable } from "node:stream";
import { CsvError, parse, type Options } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import { MAX_COLUMNS, MAX_ROWS } from "./limits.js";
import { Refusal } from "./report.js";

const SEPARATORS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE_HEADER = 50;
const MAX_HEADER_LENGTH = 65_536;
const CHUNK_SIZE = 16_384;

export interface SheetRow {
  line: number;
  cells: string[];
}

/** The table in a file. */
export interface Sheet {
  separator: string;
  header: SheetRow;
  /** From the header on. */
  content: Buffer;
}

function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    // A quote inside an unquoted cell, as in 12" record.
    relax_quotes: true,
    ltrim: delimiter !== "\t",
  };
}

function firstRow(text: string, separator: string): string[] {
  try {
    return parseAtOnce(text, { ...dialect(separator), to: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** The header is the line, and its separator the one, that gives the most known headings. */
export function findSheet(text: string, isHeading: (cell: string) => boolean): Sheet | undefined {
  let best: (Omit<Sheet, "content"> & { start: number; known: number }) | undefined;
  let start = 0;
  for (const [index, { length }] of text.split("\n", MAX_LINES_ABOVE_HEADER + 1).entries()) {
    for (const separator of length > 0 ? SEPARATORS : []) {
      const cells = firstRow(text.slice(start, start + MAX_HEADER_LENGTH), separator);
      const known = cells.filter(isHeading).length;
      if (known > (best?.known ?? 0))
        best = { separator, header: { line: index + 1, cells }, start, known };
    }
    start += length + 1;
  }
  if (!best) return undefined;
  const { separator, header } = best;
  if (header.cells.length > MAX_COLUMNS)
    throw new Refusal("tooManyColumns", MAX_COLUMNS).at(header.line);
  return { separator, header, content: Buffer.from(text.slice(best.start)) };
}

function* chunksOf(content: Buffer): Generator<Buffer> {
  for (let start = 0; start < content.length; start += CHUNK_SIZE)
    yield content.subarray(start, start + CHUNK_SIZE);
}

const breaksIn = (cell: string): number => (cell.includes("\n") ? cell.split("\n").length - 1 : 0);

/** The rows under the header that are not blank, read as they are asked for. */
export async function* rowsOf({ separator, header, content }: Sheet): AsyncGenerator<SheetRow> {
  let next = header.line;
  let count = 0;
  // Lines are counted as the parser goes, since it drops the rows that it holds when it fails.
  const lines: number[] = [];
  const parser = parse({
    ...dialect(separator),
    on_record(cells: string[]) {
      const line = next;
      next += cells.reduce((sum, cell) => sum + breaksIn(cell), 1);
      if (line === header.line || cells.every((cell) => !cell.trim())) return null;
      lines.push(line);
      return cells;
    },
  });
  try {
    const rows: AsyncIterable<string[]> = Readable.from(chunksOf(content)).pipe(parser);
    for await (const cells of rows) {
      const line = lines.shift() ?? next;
      if ((count += 1) > MAX_ROWS) throw new Refusal("tooManyRows", MAX_ROWS).at(line);
      yield { line, cells };
    }
  } catch (error) {
    throw error instanceof CsvError ? new Refusal("quote").at(next) : error;
  }
}
