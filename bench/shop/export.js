import { createReadStream, createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { purchase, shopper } from "./rows.js";

/** The time to download every purchase into a file. */
export async function timedExport({ origin }, file) {
  const started = performance.now();
  const response = await fetch(`${origin}/purchase/export`);
  if (response.status !== 200) throw new Error(`The export gave ${response.status}`);
  await pipeline(response.body, createWriteStream(file));
  return { ms: performance.now() - started };
}

const linesOf = (file) => createInterface({ input: createReadStream(file), crlfDelay: Infinity });

/** Checks that every row arrived, in order and with its own values. */
export async function checkExport(file, rows) {
  let id = 0;
  for await (const line of linesOf(file)) {
    const isHeader = id === 0;
    if (!isHeader && !holds(line, purchase(id, rows)))
      throw new Error(`Row ${id} of the export is wrong: ${line}`);
    id += 1;
  }
  if (id - 1 !== rows) throw new Error(`The export has ${id - 1} rows in place of ${rows}`);
}

/** The date is left out, since the write between requests changes one. */
function holds(line, { id, reference, total, state, note, shopper_id }) {
  const rest = [total, state, note, shopper(shopper_id).name].join();
  return line.startsWith(`${id},${reference},`) && line.replaceAll('"', "").endsWith(`,${rest}`);
}
