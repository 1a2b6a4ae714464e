import { messageOf, UserError } from "../../model/diagnostics.js";
import { hyphenatedName } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";

/** Runs a module, and gives its exports. */
export type LoadModule = () => Promise<Record<string, unknown>>;

export const scriptName = (file: string): string => file.replace(/^scripts\/|\.tsx?$/g, "");

/** The one of `files` that a name such as `send-reminders` or `SendReminders` means. */
export function findScript(files: string[], typed: string): string | undefined {
  const named = (name: string): string | undefined =>
    files.find((file) => file === name || scriptName(file) === name);
  return named(typed) ?? named(hyphenatedName(typed));
}

export function unknownScript(files: string[], typed: string, hint: string): UserError {
  return new UserError(
    `there is no script ${typed}`,
    suggest(typed, files.map(scriptName)) ?? hint,
  );
}

/** `run-script`, for the command line and the packaged server alike. The app must be running. */
export async function runScript(
  file: string,
  load: LoadModule | undefined,
  args: string[],
): Promise<void> {
  try {
    const { default: main } = (await load?.()) ?? {};
    const result: unknown = typeof main === "function" ? await main(args) : undefined;
    if (result !== undefined) console.log(result);
  } catch (error) {
    const stack = (error instanceof Error && error.stack) || "";
    const [, line, column] =
      /^:(\d+):(\d+)/.exec(stack.replaceAll("\\", "/").split(file)[1] ?? "") ?? [];
    const location = { file, ...(line && { line: Number(line), column: Number(column) }) };
    throw Object.assign(new UserError([{ location, message: messageOf(error) }]), { cause: error });
  }
}
