import { basename, join } from "node:path";
import { writeCache } from "../../launcher/cache.js";
import { requireInstalled, runTool } from "../../launcher/tools.js";
import { UserError } from "../../model/diagnostics.js";
import { className } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";
import { listFiles } from "../../readers/files.js";
import { openApp } from "../../workspace/settings.js";
import { commaSeparated, type Action } from "../command.js";
import { debuggerPort, type InspectOptions } from "../inspect.js";

const PHASES = ["unit", "integration", "functional"] as const;
const REPORTING = [
  "--passWithNoTests",
  "--reporter=default",
  "--reporter=junit",
  "--outputFile.junit=reports/junit.xml",
];
const COVERAGE = [
  "--coverage.enabled",
  "--coverage.include=app/**/*.{ts,tsx}",
  "--coverage.exclude=app/assets/**",
  "--coverage.reportsDirectory=reports/coverage",
];

interface Options extends InspectOptions, Partial<Record<(typeof PHASES)[number], boolean>> {
  phase?: string[];
  watch?: boolean;
  coverage?: boolean;
}

/** The names that select a test file: `RaceController.api.test.ts` has `RaceController` and `Race`. */
function namesOf(file: string): string[] {
  const [stem = ""] = basename(file).split(".");
  return [
    stem,
    stem.replace(/(?<=.)(Controller|Service|Interceptor|TagLib|Codec|Command|Script)$/, ""),
  ];
}

/** A phase is a folder under `test/`. The built-in ones may be empty; a mistyped one must not pass. */
function phasesOf(options: Options, files: string[]): string[] {
  const folders = files.flatMap((file) => /^[^/]+(?=\/)/.exec(file) ?? []);
  const known = [...new Set([...PHASES, ...folders])];
  const typed = commaSeparated(options.phase);
  const unknown = typed.find((phase) => !known.includes(phase));
  if (unknown !== undefined)
    throw new UserError(
      `there are no tests in test/${unknown}`,
      suggest(unknown, known) ?? `The phases are ${known.join(", ")}.`,
    );
  return [...new Set([...PHASES.filter((phase) => options[phase]), ...typed])];
}

/** One worker, since there is one port, and no time limit on a test that stands at a breakpoint. */
function debugging(options: Options): string[] {
  const port = debuggerPort(options);
  if (!port) return [];
  return [
    `--${options.inspectBrk ? "inspectBrk" : "inspect"}=127.0.0.1:${port}`,
    "--no-file-parallelism",
    "--testTimeout=0",
    "--hookTimeout=0",
  ];
}

export const run: Action<Options> = async ({ args, options }) => {
  const app = openApp();
  // Vitest does this too, but would report a fault in a class with a stack trace.
  await writeCache(app);
  const all = listFiles(join(app.root, "test")).filter((file) => /\.test\.tsx?$/.test(file));
  const phases = phasesOf(options, all);
  const files = all
    .filter((file) => phases.length === 0 || phases.some((phase) => file.startsWith(`${phase}/`)))
    .map((file) => `test/${file}`);
  const named = args.flatMap((typed) => {
    const name = className(typed.split(".").at(-1) ?? "").toLowerCase();
    const found = files.filter(
      (file) => file === typed || namesOf(file).some((each) => each.toLowerCase() === name),
    );
    if (found.length > 0) return found;
    throw new UserError(
      `there are no ${[...phases, "tests"].join(" ")} for ${typed}`,
      suggest(typed, files.flatMap(namesOf)),
    );
  });
  const filters = args.length > 0 ? named : phases.map((phase) => `test/${phase}/`);
  if (options.coverage) requireInstalled(app.root, "@vitest/coverage-v8");
  const code = await runTool(app.root, "vitest", "vitest", [
    ...(options.watch ? ["watch", "--watch"] : ["run"]),
    ...filters,
    ...REPORTING,
    ...debugging(options),
    ...(options.coverage ? COVERAGE : []),
  ]);
  return Math.min(code, 1);
};
