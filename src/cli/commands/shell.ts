import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface, type Interface } from "node:readline/promises";
import { run as runProgram } from "../../launcher/tools.js";
import { UsageError } from "../../model/diagnostics.js";
import { PACKAGE_ROOT } from "../../package-info.js";
import type { Action, CommandGroups } from "../command.js";
import { completions } from "../complete.js";
import { isInteractive } from "../prompts.js";
import { colors } from "../reporter.js";

const COMMAND = join(PACKAGE_ROOT, "bin/sangreal.js");

function wordsOf(line: string): string[] {
  return [...line.matchAll(/(?:"[^"]*"|'[^']*'|\S)+/g)].map(([word]) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"),
  );
}

async function complete(catalog: CommandGroups, line: string): Promise<[string[], string]> {
  const words = /(^|\s)$/.test(line) ? [...wordsOf(line), ""] : wordsOf(line);
  const found = await completions(catalog, words, ["exit", "stop-app"]).catch(() => []);
  return [found.length === 1 ? [`${found[0]} `] : found, words.at(-1) ?? ""];
}

class Shell {
  private history: string[] = [];
  private reader?: Interface;
  private app?: ChildProcess;

  constructor(private readonly catalog: CommandGroups) {}

  async run(): Promise<void> {
    console.log("Tab completes commands and classes. help lists them, and exit leaves.");
    // Ctrl-C is for the command in the foreground.
    process.on("SIGINT", () => undefined);
    for (let line = await this.read(); line !== undefined; line = await this.read()) {
      const words = wordsOf(line).filter((word, index) => index > 0 || word !== "sangreal");
      if (words[0] === "exit" || words[0] === "quit") break;
      if (words[0] === "stop-app") await this.stopApp();
      else if (words.slice(0, 3).includes("run-app") && !words.includes("help"))
        await this.startApp(words);
      else if (words.length > 0) await runProgram(process.execPath, [COMMAND, ...words], {});
    }
    if (this.app) await this.stopApp();
  }

  /** The terminal is let go of after each line, so that a command's own prompts work. Undefined at its end. */
  private read(): Promise<string | undefined> {
    const reader = createInterface({
      input: process.stdin,
      output: process.stdout,
      prompt: colors.bold("sangreal> "),
      completer: (line: string) => complete(this.catalog, line),
      history: this.history,
    });
    this.reader = reader;
    reader.on("history", (history) => (this.history = history)).prompt();
    return new Promise<string | undefined>((resolve) => {
      reader.once("line", resolve).once("close", () => resolve(undefined));
      reader.once("SIGINT", () => process.stdout.write("^C\n", () => resolve("")));
    }).finally(() => {
      this.reader = undefined;
      reader.close();
    });
  }

  private async startApp(words: string[]): Promise<void> {
    if (this.app) await this.stopApp();
    // In a process group of its own, out of the reach of Ctrl-C.
    const app = (this.app = fork(COMMAND, words, {
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      detached: true,
    }));
    app.once("exit", () => this.app === app && (this.app = undefined));
    await new Promise((resolve) => {
      app.once("close", resolve);
      for (const stream of [app.stdout, app.stderr]) {
        stream?.setEncoding("utf8").on("data", (text: string) => {
          process.stdout.write(`\r\x1b[K${text.replace("Ctrl-C stops it", "stop-app stops it")}`);
          this.reader?.prompt(true);
          if (text.includes("Ctrl-C stops it")) resolve(undefined);
        });
      }
    });
  }

  private async stopApp(): Promise<void> {
    const { app } = this;
    if (!app) return console.log("The application is not running.");
    app.disconnect();
    await once(app, "exit");
    console.log("Stopped.");
  }
}

export const run: Action = async ({ catalog }) => {
  if (!isInteractive())
    throw new UsageError("the shell needs a terminal", "Give a command instead: sangreal --help");
  await new Shell(catalog).run();
};
