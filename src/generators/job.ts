import { UsageError } from "../model/diagnostics.js";

/** The types that JSON keeps, by the names that fields have. `sample` is source text. */
const TYPES = new Map([
  ["string", { type: "string", sample: '"text"' }],
  ["Int", { type: "number", sample: "1" }],
  ["number", { type: "number", sample: "1" }],
  ["boolean", { type: "boolean", sample: "true" }],
  ["string[]", { type: "string[]", sample: '["text"]' }],
]);

interface Argument {
  name: string;
  type: string;
  sample: string;
  isOptional: boolean;
}

function parseArgument(typed: string): Argument {
  const [, name, typeName = "string", mark] = /^([a-z]\w*)(?::([^?]+))?(\?)?$/i.exec(typed) ?? [];
  const known = TYPES.get(typeName);
  if (name && known) return { name, ...known, isOptional: mark !== undefined };
  throw new UsageError(
    `a job cannot have the argument "${typed}"`,
    `Write name:type, with one of ${[...TYPES.keys()].join(", ")}. For a record, pass its id: invoiceId:Int`,
  );
}

/** The variables of a job's templates. */
export function jobData(
  typed: string[],
  { cron, timeZone = "UTC" }: { cron?: string; timeZone?: string },
): object {
  const fields = typed.map(parseArgument);
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new UsageError(`the argument ${repeated} is given twice`);
  const needed = cron !== undefined && fields.find(({ isOptional }) => !isOptional);
  if (needed)
    throw new UsageError(
      `a schedule gives no arguments, so ${needed.name} must be optional`,
      "Add ? after its type.",
    );
  return { fields, schedule: cron === undefined ? null : { cron, timeZone } };
}
