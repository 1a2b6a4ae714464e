/** What a command is given. */
export interface Invocation<Options = object> {
  args: string[];
  options: Options;
  /** From the word before the command, `--env` or `APP_ENV`. */
  environment?: string;
  /** The name or alias that was typed. */
  name: string;
  /** The built-in commands. The catalog loads each command, so none imports it back. */
  catalog: CommandGroups;
}

/** Gives an exit code, or nothing for 0. */
export type Action<Options = never> = (invocation: Invocation<Options>) => Promise<number | void>;

export type OptionSpec = [
  flags: string,
  description: string,
  /** A repeatable option gives the command a list of its values. */
  settings?: { choices?: string[]; repeatable?: boolean },
];

/** All that help needs to know about a command. Its code is loaded only when it runs. */
export interface CommandSpec {
  name: string;
  aliases?: string[];
  /** Such as `[name] [fields...]`. A command asks for what is missing, or refuses. */
  arguments?: string;
  summary: string;
  details?: string;
  options?: OptionSpec[];
  examples: string[];
  load(): Promise<{ run: Action }>;
}

/** Commands under the headings of `--help`. */
export type CommandGroups = Record<string, CommandSpec[]>;

export interface WriteOptions {
  dryRun?: boolean;
  force?: boolean;
  conflict?: "markers" | "mine" | "theirs";
  check?: boolean;
}

export const DRY_RUN: OptionSpec = ["--dry-run", "print the diff and write nothing"];
export const FORCE: OptionSpec = ["--force", "replace edited files, keeping a backup"];
export const CHECK: OptionSpec = ["--check", "write nothing; exit 1 if anything is out of date"];

export const WRITES: OptionSpec[] = [
  DRY_RUN,
  FORCE,
  [
    "--conflict <side>",
    "decide clashes without a prompt",
    { choices: ["markers", "mine", "theirs"] },
  ],
];

/** The values of an option that takes commas and may be repeated. */
export function commaSeparated(values: string[] = []): string[] {
  return values
    .flatMap((each) => each.split(","))
    .map((each) => each.trim())
    .filter(Boolean);
}
