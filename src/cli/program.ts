import { readdirSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { messageOf, UserError, UsageError } from "../model/diagnostics.js";
import { closest } from "../model/suggest.js";
import { MANIFEST } from "../package-info.js";
import { findAppRoot } from "../workspace/app.js";
import { CATALOG } from "./catalog/index.js";
import type { CommandGroups, CommandSpec, Invocation } from "./command.js";
import { commandGroups, environmentNamed, ENVIRONMENTS } from "./groups.js";
import { isInteractive } from "./prompts.js";
import { FOR_RAILS_COMMANDS } from "./rails-commands.js";
import { reportError } from "./reporter.js";

type Runner = (spec: CommandSpec, invocation: Invocation<never>) => Promise<void>;

function addCommand(program: Command, group: string, spec: CommandSpec, runner: Runner): void {
  const command = program
    .command(spec.name)
    .helpGroup(group)
    .aliases(spec.aliases ?? [])
    .summary(spec.summary);
  command.description(
    [spec.summary.replace(/^./, (first) => first.toUpperCase()) + ".", spec.details]
      .filter(Boolean)
      .join("\n\n"),
  );
  if (spec.arguments) command.arguments(spec.arguments);
  for (const [flags, description, { choices, repeatable } = {}] of spec.options ?? []) {
    const option = new Option(flags, description);
    if (repeatable) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    command.addOption(choices ? option.choices(choices) : option);
  }
  const examples = spec.examples.map((example) => `  sangreal ${example}`).join("\n");
  command.addHelpText("after", `\nExample${spec.examples.length > 1 ? "s" : ""}:\n${examples}`);
  command.showHelpAfterError(`  For example: sangreal ${spec.examples[0]}`);
  command.action(() =>
    runner(spec, {
      name: program.args[0] ?? spec.name,
      args: command.args,
      options: command.opts() as never,
      catalog: CATALOG,
    }),
  );
}

export function createProgram(groups: CommandGroups, runner: Runner): Command {
  const program = new Command("sangreal")
    .usage("[dev|test|prod] <command> [options]")
    .description("Generates a running, tested web application from TypeScript domain classes.")
    .version(MANIFEST.version, "-v, --version", "print the version")
    .option("--env <name>", "use an environment other than dev, test or prod")
    .option("--verbose", "show the stack trace of an error")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "show a command's options and examples")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", "\nExample:\n  sangreal create-app racetrack")
    .exitOverride();
  for (const [group, specs] of Object.entries(groups)) {
    for (const spec of specs) addCommand(program, group, spec, runner);
  }
  return program;
}

function refuseUnknown(typed: string | undefined, groups: CommandGroups): void {
  const names = [
    "help",
    ...Object.values(groups)
      .flat()
      .flatMap(({ name, aliases = [] }) => [name, ...aliases]),
  ];
  if (typed === undefined || names.includes(typed)) return;
  const instead = FOR_RAILS_COMMANDS.get(typed);
  if (instead) throw new UsageError(`unknown command "${typed}"`, `Use ${instead}.`);
  const meant = closest(typed, names) ?? names.find((name) => name.startsWith(typed));
  throw new UsageError(
    `unknown command "${typed}"`,
    meant ? `Did you mean ${meant}?` : "sangreal --help lists the commands.",
  );
}

/** Declaring every command takes longer than some of them do. */
function only(wanted: string | undefined, groups: CommandGroups): CommandGroups {
  const spec = Object.values(groups)
    .flat()
    .find(({ name }) => name === wanted);
  return spec ? { "Commands:": [spec] } : groups;
}

/** Loads the app's `.env` files, and gives the environment that the line or `APP_ENV` names. */
async function enterEnvironment(spec: CommandSpec, typed?: string): Promise<string | undefined> {
  const root = findAppRoot();
  if (root && readdirSync(root).some((name) => name.startsWith(".env")))
    await (await import("./env-files.js")).loadEnvFilesFor(root, spec.name, typed);
  const named = typed ?? process.env.APP_ENV;
  return named ? environmentNamed(named) : undefined;
}

function asRefusal(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if ((error as Error | undefined)?.name === "ExitPromptError")
    return new UserError("cancelled; nothing was changed");
  return new UserError(messageOf(error), "Add --verbose for the stack trace.");
}

/** Runs one command line, and gives its exit code. */
export async function execute(line: string[]): Promise<number> {
  const hasPrefix = Object.hasOwn(ENVIRONMENTS, line[0] ?? "") && line.length > 1;
  const args = line.slice(Number(hasPrefix));
  const words = args.filter((word, index) => !word.startsWith("-") && args[index - 1] !== "--env");
  let exitCode = 0;
  try {
    if (line[0] === "__complete")
      return await (await import("./complete.js")).printCompletions(CATALOG, line.slice(1));
    const groups = await commandGroups(CATALOG, words[0]);
    refuseUnknown(words[0] === "help" ? words[1] : words[0], groups);
    const program: Command = createProgram(only(words[0], groups), async (spec, invocation) => {
      const typed = hasPrefix ? line[0] : program.opts<{ env?: string }>().env;
      const environment = await enterEnvironment(spec, typed);
      exitCode = (await (await spec.load()).run({ ...invocation, environment })) ?? 0;
    });
    await program.parseAsync(args.length > 0 ? args : [isInteractive() ? "shell" : "--help"], {
      from: "user",
    });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    reportError(asRefusal(error));
    if (args.includes("--verbose")) console.error(error);
    return error instanceof UsageError ? 2 : 1;
  }
}
