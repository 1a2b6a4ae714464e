import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { UserError, UsageError } from "../../model/diagnostics.js";
import { decode } from "./decode.js";

async function askTwice(): Promise<string> {
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    throw new UsageError(
      "there is no terminal to ask for the password",
      "Pipe it in, with --password-stdin.",
    );
  // With no output, nothing that is typed is shown.
  const reader = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (question: string): Promise<string> => {
    process.stdout.write(question);
    const line = await lines.next();
    process.stdout.write("\n");
    if (line.done) throw new UserError("cancelled; nothing was changed");
    return line.value;
  };
  try {
    const password = await ask("Password: ");
    if ((await ask("The same again: ")) !== password)
      throw new UserError("the passwords differ; nothing was stored");
    return password;
  } finally {
    reader.close();
  }
}

/** A new password, from standard input or else from the person at the terminal. */
export async function readPassword(isPiped = false): Promise<string> {
  const password = isPiped
    ? (await decode(await buffer(process.stdin))).replace(/\n$/, "")
    : await askTwice();
  if (password === "") throw new UserError("the password is empty");
  return password;
}
