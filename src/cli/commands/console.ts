import repl from "node:repl";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { withRunningApp, type LoadedApp } from "../../launcher/load.js";
import { propertyName } from "../../model/names.js";
import { listSources } from "../../readers/files.js";
import * as runtime from "../../runtime/index.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { isInteractive } from "../prompts.js";
import { colors } from "../reporter.js";

/** The classes, the package's functions, and each service both as a class and ready to use. */
async function namesIn({ definition, modules }: LoadedApp): Promise<Record<string, unknown>> {
  const exported = (await Promise.all(modules.map((load) => load()))).flatMap((module) =>
    Object.entries(module),
  );
  const services = exported.filter(
    ([name, type]) => name.endsWith("Service") && typeof type === "function" && type.length === 0,
  );
  const classes = Object.entries(definition.classes).map(
    ([key, type]) => [key.replace(/.*#/, ""), type] as const,
  );
  const all = [
    ...Object.entries(runtime),
    ...classes,
    ...exported,
    ...services.map(
      ([name, type]) => [propertyName(name), new (type as new () => object)()] as const,
    ),
  ];
  // The app runs in this same realm, so a class named Error or Map must not replace JavaScript's own.
  return Object.fromEntries(
    all.map(([name, value]) => [name in globalThis ? `${name}Record` : name, value]),
  );
}

/** Piped lines are fed in one at a time, so that each waits for the one before. */
async function startPiped(options: repl.ReplOptions): Promise<repl.REPLServer> {
  const lines = (await text(process.stdin)).split(/\r?\n/);
  const input = new PassThrough();
  const server = repl.start({
    ...options,
    prompt: "",
    input,
    output: process.stdout,
    terminal: false,
  });
  server.displayPrompt = () =>
    void setImmediate(() => (lines.length > 0 ? input.write(`${lines.shift()}\n`) : input.end()));
  server.displayPrompt();
  return server;
}

export const run: Action = async ({ environment = "development" }) => {
  const app = openApp();
  const files = ["app/services", "app/codecs"].flatMap((folder) => listSources(app.root, folder));
  await withRunningApp(app, environment, files, async (loaded) => {
    Object.assign(globalThis, await namesIn(loaded));
    const options = {
      prompt: `${app.settings.name} (${environment})> `,
      useGlobal: true,
      useColors: colors.isColorSupported,
      ignoreUndefined: true,
    };
    const server = isInteractive() ? repl.start(options) : await startPiped(options);
    await new Promise((resolve) => server.once("exit", resolve));
  });
};
