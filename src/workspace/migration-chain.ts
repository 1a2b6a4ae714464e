import type { History } from "../generators/migration/history.js";
import { UserError } from "../model/diagnostics.js";
import { repeatedSteps, type Repeat } from "../model/schema.js";
import { readText } from "../readers/text.js";
import { readSteps, type WrittenStep } from "../readers/typescript/migration-steps.js";

/** The names of the columns, by table. */
type Outline = Map<string, Set<string>>;

const HINT =
  "A migration was deleted, renumbered or edited. Restore it from version control;\nto join the migrations of two branches, run: sangreal create-migration --merge";

function stepsIn(root: string, name: string, direction?: string): WrittenStep[] | undefined {
  const file = `migrations/${name}.ts`;
  return readSteps(file, readText(root, file), direction);
}

/** What two branches both did, as when each added the same property. */
export function findRepeats(root: string, history: History): Repeat[] {
  return history.strangers().flatMap(([{ name: ours }, { name: theirs }]) => {
    const common = (direction: string): string[] => {
      const others = stepsIn(root, theirs, direction) ?? [];
      return (stepsIn(root, ours, direction) ?? [])
        .filter(({ code }) => others.some((other) => other.code === code))
        .map(({ name }) => name);
    };
    const up = common("up");
    // A step back is shared only with the step that it undoes.
    const down = common("down").filter((back) => up.some((step) => isOnSame(step, back)));
    return up.length > 0
      ? { migrations: [ours, theirs], steps: [...new Set([...up, ...down])] }
      : [];
  });
}

function isOnSame(step: string, other: string): boolean {
  const [method = "", ...names] = step.split(" ");
  const [otherMethod = "", table = "", column = ""] = other.split(" ");
  const subjectOf = (name: string): string => name.replace(/^[a-z]+(To|From)?/, "");
  const isKnown = !method.endsWith("Column") || names.includes(column);
  return subjectOf(method) === subjectOf(otherMethod) && names.includes(table) && isKnown;
}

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
 * Follows the migrations as a new database would, and refuses them unless they can run and make the last snapshot's tables.
 * It cannot see past one that changes the schema by SQL or code of its own.
 */
export function checkChain(root: string, names: string[], history: History): void {
  const repeats = findRepeats(root, history);
  const tables: Outline = new Map();
  for (const [index, name] of names.entries()) {
    const file = `migrations/${name}.ts`;
    const steps = stepsIn(root, name);
    if (!steps) return;
    const repeated = repeatedSteps(repeats, name, names.slice(0, index));
    for (const step of steps.filter((each) => !repeated.includes(each.name))) {
      const fault = take(tables, step);
      if (!fault) continue;
      const message = `${step.method} cannot run: ${fault}`;
      throw new UserError([{ location: { file, line: step.line }, message, hint: HINT }]);
    }
  }
  for (const { name, columns } of history.tables()) {
    const missing = columns.find((column) => !tables.get(name)?.has(column.name));
    if (missing)
      throw new UserError(
        `no migration makes ${name}.${missing.name}, which the last snapshot has`,
        HINT,
      );
  }
}
