import { parseArgs, type ParseArgsConfig } from "node:util";
import { messageOf, UserError, UsageError } from "../../model/diagnostics.js";
import { hyphenatedName } from "../../model/names.js";
import type { AppDefinition } from "../application.js";
import { createUser, type AccountClasses } from "./create-user.js";
import { importData, importOptions, readCsvFile } from "./import-data.js";
import { jobCommand, requireJobs } from "./jobs.js";
import { migrate, rollbackCount } from "./migrate.js";
import { readPassword } from "./password.js";
import { findScript, runScript, scriptName, unknownScript, type LoadModule } from "./run-script.js";
import { withApplication } from "./with-application.js";
import { work } from "./work.js";

/** What the entry of a package knows of its app. */
export interface Package {
  /** Called once the `.env` files are read, since the app's modules may look at them as they load. */
  load(): Promise<AppDefinition>;
  /** By file, such as `scripts/send-reminders.ts`. */
  scripts: Record<string, LoadModule>;
  accountClasses: AccountClasses | null;
}

type Command = (app: Package, environment: string, args: string[]) => Promise<void>;

const USAGE = `Usage: node dist/server.js [command]
Without a command, it serves the application.
  migrate [--status | --rollback [count] [--allow-data-loss] | --fake]
  create-user NAME [--email ADDRESS] [--tenant NAME] [--role ROLE]... [--permission PERMISSION]...
    [--password-stdin]
  import-data CLASS FILE [--dry-run] [--date-order dmy|mdy] [--century 1900|2000]
    [--decimal point|comma] [--encoding NAME] [--unknown-columns refuse|skip]
  run-script NAME [args...]
  work
  list-jobs [--failed] [--json]
  retry-jobs ID... | --all
  discard-jobs ID... | --all`;

const flag = { type: "boolean" } as const;
const repeated = { type: "string", multiple: true } as const;

/** `most` is how many arguments the command takes besides its options. */
function parse<Options extends ParseArgsConfig["options"]>(
  args: string[],
  options: Options,
  most = 1,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>> {
  try {
    const parsed = parseArgs({ args, options, allowPositionals: true });
    const extra = parsed.positionals[most];
    if (extra !== undefined) throw new Error(`unexpected argument "${extra}"`);
    return parsed;
  } catch (error) {
    throw new UsageError(messageOf(error).replace(/\. To specify.*/s, ""), USAGE);
  }
}

const migrateCommand: Command = async ({ load }, environment, args) => {
  const { values, positionals } = parse(args, {
    status: flag,
    rollback: flag,
    fake: flag,
    "allow-data-loss": flag,
  });
  const count = rollbackCount(positionals[0], values);
  const options = { ...values, count, allowDataLoss: values["allow-data-loss"] };
  await migrate(await load(), environment, process.cwd(), options);
};

const createUserCommand: Command = async ({ load, accountClasses }, environment, args) => {
  const { values, positionals } = parse(args, {
    email: { type: "string" },
    tenant: { type: "string" },
    role: repeated,
    permission: repeated,
    "password-stdin": flag,
  });
  if (!accountClasses)
    throw new UserError(
      "this app has no users",
      "Add them with sangreal security-quick-start, and package it again.",
    );
  const username = positionals[0]?.trim();
  if (username === undefined) throw new UsageError("missing the user's name", USAGE);
  const user = { ...values, username, password: await readPassword(values["password-stdin"]) };
  await withApplication(await load(), environment, process.cwd(), () =>
    createUser(accountClasses, user, environment, (text) => console.error(`warning: ${text}`)),
  );
};

const importDataCommand: Command = async ({ load }, environment, args) => {
  const text = { type: "string" } as const;
  const { values, positionals } = parse(
    args,
    {
      "dry-run": flag,
      "date-order": text,
      century: text,
      decimal: text,
      encoding: text,
      "unknown-columns": text,
    },
    2,
  );
  const [className, file] = positionals;
  if (!className || !file) throw new UsageError("missing the class or the file", USAGE);
  const flags = new Map(Object.entries(values));
  const options = importOptions((name) => flags.get(hyphenatedName(name)));
  const bytes = readCsvFile(file);
  await withApplication(await load(), environment, process.cwd(), () =>
    importData(className, { file, bytes }, options, environment),
  );
};

const runScriptCommand: Command = async ({ load, scripts }, environment, words) => {
  const separator = words.indexOf("--");
  const [typed, ...args] = words.filter((_, index) => index !== separator);
  const files = Object.keys(scripts);
  const known = `The package has ${files.map(scriptName).join(", ") || "no scripts"}.`;
  if (typed === undefined) throw new UsageError("missing the script", known);
  const file = findScript(files, typed);
  if (!file) throw unknownScript(files, typed, known);
  // So that an error names its line in the script.
  process.setSourceMapsEnabled(true);
  await withApplication(await load(), environment, process.cwd(), () =>
    runScript(file, scripts[file], args),
  );
};

const workCommand: Command = async ({ load }, environment, args) => {
  parse(args, {}, 0);
  await work(await load(), environment, process.cwd());
};

function jobsCommand(name: string): Command {
  return async ({ load }, environment, args) => {
    const { values, positionals } =
      name === "list-jobs"
        ? parse(args, { failed: flag, json: flag }, 0)
        : parse(args, { all: flag }, Infinity);
    const command = jobCommand(name, positionals, values);
    const definition = await load();
    requireJobs(definition);
    await withApplication(definition, environment, process.cwd(), command);
  };
}

const COMMANDS = new Map([
  ["migrate", migrateCommand],
  ["create-user", createUserCommand],
  ["import-data", importDataCommand],
  ["run-script", runScriptCommand],
  ["work", workCommand],
  ...["list-jobs", "retry-jobs", "discard-jobs"].map((name) => [name, jobsCommand(name)] as const),
]);

/** Runs the command that the arguments of `dist/server.js` name. */
export async function runCommand(app: Package, environment: string, line: string[]): Promise<void> {
  const name = line.find((word) => !word.startsWith("-")) ?? line.join(" ");
  const args = line.toSpliced(line.indexOf(name), 1);
  // What follows a script's name is the script's.
  const ours = name === "run-script" ? args.slice(0, 1) : line;
  if (name === "help" || ours.includes("--help") || ours.includes("-h")) return console.log(USAGE);
  const command = COMMANDS.get(name);
  if (!command) throw new UserError(`unknown command "${name}"`, USAGE);
  await command(app, environment, args);
}
