import { readFileSync, statSync } from "node:fs";
import { codeOf, messageOf, UserError, UsageError } from "../../model/diagnostics.js";
import { hyphenatedName } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";
import { MAX_FILE_MIB, MAX_FILE_SIZE } from "../http/importing/limits.js";
import { readOptions, type ImportOptions } from "../http/importing/report.js";
import { allEntities, type Entity } from "../records/entity.js";

/** Where standard error is no terminal, progress is a line for every so many rows. */
const ROWS_PER_LINE = 10_000;

/** The options among the flags of a command line, which `flagOf` gives by names such as `dateOrder`. */
export function importOptions(flagOf: (name: string) => unknown): ImportOptions {
  return readOptions(
    (name) => (flagOf(name) === undefined ? undefined : String(flagOf(name))),
    (name, choices) => {
      throw new UsageError(`--${hyphenatedName(name)} takes ${choices.join(" or ")}`);
    },
  );
}

export function readCsvFile(file: string): Buffer {
  try {
    if (statSync(file).size <= MAX_FILE_SIZE) return readFileSync(file);
  } catch (error) {
    const message = codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new UserError([{ location: { file }, message }]);
  }
  const message = `the file is larger than the limit of ${MAX_FILE_MIB} MiB`;
  throw new UserError([{ location: { file }, message, hint: "Split it." }]);
}

function entityCalled(typed: string): Entity {
  const stored = allEntities().filter(({ spec }) => spec.table && !spec.isCommand);
  const entity =
    stored.find(({ name }) => name === typed) ??
    stored.find(({ name }) => hyphenatedName(name) === hyphenatedName(typed));
  const names = stored.map(({ name }) => name);
  if (!entity) throw new UserError(`there is no domain class ${typed}`, suggest(typed, names));
  if (entity.spec.isView) throw new UserError(`${entity.name} is a view, which is only read`);
  return entity;
}

function showProgress(done: number, total: number): void {
  const text = `${done} of ${total} rows`;
  if (process.stderr.isTTY) process.stderr.write(`${text}\r`);
  else if (done > 0 && done % ROWS_PER_LINE === 0 && done < total) console.error(text);
}

/** `import-data`, for the command line and the packaged server alike. The app must be running. */
export async function importData(
  className: string,
  { file, bytes }: { file: string; bytes: Buffer },
  options: ImportOptions,
  environment: string,
): Promise<void> {
  const entity = entityCalled(className);
  const { importFile } = await import("../http/importing/import-file.js");
  const { created, updated, unchanged, errors, notes } = await importFile(entity, bytes, options, {
    save: (record) => record.save(),
    allows: () => true,
    onProgress: showProgress,
  }).finally(() => process.stderr.isTTY && process.stderr.clearLine(0));
  for (const note of notes) console.error(`note: ${note}`);
  if (errors.length > 0) {
    throw new UserError([
      ...errors.map(({ line, column, message }) => ({ location: { file, line, column }, message })),
      { message: "nothing was imported" },
    ]);
  }
  const counts = `${created} new, ${updated} changed, ${unchanged} unchanged`;
  console.log(
    options.dryRun
      ? `${file} has no errors: ${counts}. Nothing was saved.`
      : `Imported ${entity.name} in ${environment}: ${counts}.`,
  );
}
