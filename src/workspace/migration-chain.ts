import { UserError } from "../model/diagnostics.js";
import type { Table } from "../model/schema.js";
import { readText } from "../readers/text.js";
import { readSteps, type WrittenStep } from "../readers/typescript/migration-steps.js";

/** The names of the columns, by table. */
type Outline = Map<string, Set<string>>;

const HINT =
  "A migration was deleted, renumbered or edited. Restore it from version control;\nto join the migrations of two branches, run: sangreal create-migration --merge";

/** Takes a step, or says why it cannot be taken. */
function take(tables: Outline, { method, names }: WrittenStep): string | undefined {
  const [table = "", name = "", newName = ""] = names;
  const columns = tables.get(table);
  if (method === "createTable") {
    if (columns) return `the table ${table} exists by then`;
    tables.set(table, new Set(names.slice(1)));
    return undefined;
  }
  if (!columns) return `there is no table ${table} by then`;
  if (method === "dropTable" || method === "renameTable") tables.delete(table);
  if (method === "renameTable") tables.set(name, columns);
  if (/^(change|drop|rename)Column$|Value$/.test(method) && !columns.has(name))
    return `there is no column ${table}.${name} by then`;
  if (method === "dropColumn" || method === "renameColumn") columns.delete(name);
  if (method !== "addColumn" && method !== "renameColumn") return undefined;
  const added = method === "addColumn" ? name : newName;
  if (columns.has(added)) return `the column ${table}.${added} exists by then`;
  columns.add(added);
  return undefined;
}

/**
 * Follows the migrations as a new database would, and refuses them unless they can run and make `expected`.
 * It cannot see past one that changes the schema by SQL or code of its own.
 */
export function checkChain(root: string, names: string[], expected: Table[]): void {
  const tables: Outline = new Map();
  for (const name of names) {
    const file = `migrations/${name}.ts`;
    const steps = readSteps(file, readText(root, file));
    if (!steps) return;
    for (const step of steps) {
      const fault = take(tables, step);
      if (!fault) continue;
      const message = `${step.method} cannot run: ${fault}`;
      throw new UserError([{ location: { file, line: step.line }, message, hint: HINT }]);
    }
  }
  for (const { name, columns } of expected) {
    const missing = columns.find((column) => !tables.get(name)?.has(column.name));
    if (missing)
      throw new UserError(
        `no migration makes ${name}.${missing.name}, which the last snapshot has`,
        HINT,
      );
  }
}
