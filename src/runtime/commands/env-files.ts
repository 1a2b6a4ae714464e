import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic, UserError } from "../../model/diagnostics.js";
import { unicodeEncodingOf } from "../../model/encoding.js";
import { decode } from "./decode.js";
import { parseEnvFile, type Variable } from "./env-syntax.js";

const MAX_FILE_SIZE = 1024 * 1024;

/** The names in `process.env` that came from a file. */
const loaded = new Set<string>();

export async function readEnvFile(root: string, file: string): Promise<Map<string, Variable>> {
  const path = join(root, file);
  const found = statSync(path, { throwIfNoEntry: false });
  // Python's virtual environments are often folders of this name.
  if (!found || found.isDirectory()) return new Map();
  if (found.size > MAX_FILE_SIZE)
    throw new UserError([
      { location: { file }, message: "the file is larger than the limit of 1 MiB" },
    ]);
  const bytes = readFileSync(path);
  const variables = parseEnvFile(await decode(bytes), file);
  if (!unicodeEncodingOf(bytes))
    for (const variable of variables.values())
      variable.isGuessed = /\P{ASCII}/u.test(variable.value);
  return variables;
}

/** The environment that `APP_ENV` names, in the process or else in `.env`. */
export async function namedEnvironment(root: string): Promise<string | undefined> {
  return process.env.APP_ENV ?? (await readEnvFile(root, ".env")).get("APP_ENV")?.value;
}

/** Adds `.env.<environment>`, then `.env`, to `process.env`. What is already set stays. */
export async function loadEnvFiles(root: string, environment: string): Promise<void> {
  const own = await readEnvFile(root, `.env.${environment}`);
  refuseMisplaced(own, environment);
  const variables = new Map([...(await readEnvFile(root, ".env")), ...own]);
  // Tests empty their database, so not even the app's own code may find this one there.
  if (environment === "test") variables.delete("DATABASE_URL");
  for (const [name, { value, location, isGuessed }] of variables) {
    if (Object.hasOwn(process.env, name)) continue;
    process.env[name] = value;
    loaded.add(name);
    if (!isGuessed) continue;
    const message = `${name} was read as Windows-1252. To be sure of it, save the file as UTF-8`;
    console.error(`warning: ${formatDiagnostic({ location, message })}`);
  }
}

/** `process.env` without what the files added, for a process that reads them itself or must not. */
export function realEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !loaded.has(name)));
}

function refuseMisplaced(own: Map<string, Variable>, environment: string): void {
  const [named, url] = [own.get("APP_ENV"), own.get("DATABASE_URL")];
  if (named && named.value !== environment) {
    const message = "APP_ENV chooses this file, so the file cannot change it";
    throw new UserError([{ location: named.location, message, hint: "Set it in .env." }]);
  }
  if (url?.value && environment === "test") {
    const hint = "If they may empty this database, name it TEST_DATABASE_URL.";
    throw new UserError([
      { location: url.location, message: "tests never use DATABASE_URL", hint },
    ]);
  }
}
