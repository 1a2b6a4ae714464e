import { setFlagsFromString } from "node:v8";
import { parentPort } from "node:worker_threads";
import * as prettier from "prettier";

// What Prettier is asked to do, in the thread that prettier-thread.ts starts.

// Node 20 optimises so early that a command ends before the work pays off. Later versions lack the flag.
if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1500000");

const resolved = new Map<string, Promise<prettier.Options | null>>();

/** The settings that apply to a file. They stay here, since they may hold plugins. */
function settingsOf(file: string): Promise<prettier.Options | null> {
  if (!resolved.has(file)) resolved.set(file, prettier.resolveConfig(file, { editorconfig: true }));
  return resolved.get(file) as Promise<prettier.Options | null>;
}

const TASKS = {
  /** For each file: Prettier's version, then the settings as JSON. */
  styles(files: string[], fixed?: prettier.Options): Promise<string[]> {
    return Promise.all(
      files.map(
        async (file) => prettier.version + JSON.stringify(fixed ?? (await settingsOf(file)) ?? {}),
      ),
    );
  },

  async format(
    text: string,
    file: string,
    fixed?: prettier.Options,
    overrides?: prettier.Options,
  ): Promise<string> {
    // Prettier's `typescript` parser gives the same result, but takes much longer to load.
    const parser = /\.[cm]?tsx?$/.test(file)
      ? "babel-ts"
      : (await prettier.getFileInfo(file, { resolveConfig: false })).inferredParser;
    if (!parser || parser === "glimmer") return text;
    const options = { ...(fixed ?? (await settingsOf(file))), ...overrides };
    return prettier.format(text, { ...options, parser, filepath: file, endOfLine: "lf" });
  },
};

export type Tasks = typeof TASKS;

export interface Reply {
  id: number;
  result?: unknown;
  error?: { message: string; line?: number };
}

parentPort?.on(
  "message",
  async ({ id, task, args }: { id: number; task: keyof Tasks; args: [never, never] }) => {
    const reply: Reply = await TASKS[task](...args).then(
      (result) => ({ id, result }),
      ({ message, loc }: Error & { loc?: { start?: { line: number } } }) => ({
        id,
        error: { message, line: loc?.start?.line },
      }),
    );
    parentPort?.postMessage(reply);
  },
);

// Loads the parser and the printer while the command is still reading.
await TASKS.format("export const ready = <p>{[1].map((each) => each)}</p>;", "ready.tsx", {});
