import { stripVTControlCharacters } from "node:util";
import { eventually, start } from "./processes.ts";
import { CLI } from "./scratch.ts";

export const [DOWN, ENTER, TAB, CTRL_C] = ["\x1b[B", "\r", "\t", "\x03"];

/** Runs the command on a pseudo-terminal, through util-linux's `script`. */
export function inTerminal(folder, line, env) {
  const command = `stty cols 200 rows 50; exec "${process.execPath}" "${CLI}" ${line}`;
  const running = start("script", ["-qefc", command, "/dev/null"], {
    cwd: folder.root,
    input: null,
    env: { TERM: "xterm", ...env },
  });
  let position = 0;
  const unread = () => stripVTControlCharacters(running.result.output).slice(position);
  return {
    ...running,
    /** Waits for text that has not been seen yet, then presses the keys one after another. */
    async answer(text, ...keys) {
      await eventually(() => unread().includes(text), unread);
      position += unread().indexOf(text) + text.length;
      for (const key of keys) {
        await new Promise((resolve) => setTimeout(resolve, 100));
        running.child.stdin.write(key);
      }
    },
  };
}
