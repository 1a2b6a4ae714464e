import { UsageError } from "../model/diagnostics.js";

export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stdout.isTTY === true;
}

async function prompt<Answer>(question: object): Promise<Answer> {
  const { default: inquirer } = await import("inquirer");
  const { answer } = await inquirer.prompt([{ name: "answer", ...question } as never]);
  return answer as Answer;
}

export function ask(message: string): Promise<string> {
  return prompt({ type: "input", message });
}

export function choose<Value>(
  message: string,
  choices: { name: string; value: Value }[],
): Promise<Value> {
  return prompt({ type: "select", message, choices });
}

/** An argument that was not typed is asked for on a terminal, and refused anywhere else. */
export async function required(
  given: string | undefined,
  what: string,
  example: string,
  options?: string[],
): Promise<string> {
  if (given !== undefined) return given;
  if (!isInteractive()) throw new UsageError(`missing ${what}`, `For example: sangreal ${example}`);
  const message = `${what.replace(/^the ./, (start) => start.slice(-1).toUpperCase())}:`;
  if (options?.length)
    return choose(
      message,
      options.map((name) => ({ name, value: name })),
    );
  return (await prompt<string>({ type: "input", message, required: true })).trim();
}
