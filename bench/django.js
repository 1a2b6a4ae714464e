import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { run } from "./measure.js";

// -B keeps Python's caches out of the checkout.
const MAIN = ["-B", join(import.meta.dirname, "django-admin/main.py")];

/** Debian's packages serve only Debian's own Python, which may not be the first on the PATH. */
const findPython = () =>
  ["python3", "/usr/bin/python3"].find(
    (python) => spawnSync(python, ["-c", "import django, psycopg2"]).status === 0,
  );

export function djangoVersion() {
  const python = findPython();
  return python && `Django ${run(python, ["-m", "django", "--version"]).stdout.trim()}`;
}

/** Django's admin on tables of its own making, with the shop's rows and an administrator's session. */
export async function djangoAdmin(database, rows) {
  const python = findPython();
  const env = { DATABASE_URL: await database.create() };
  const cookie = run(python, [...MAIN, "prepare"], { env }).stdout.trim();
  await database.load(env.DATABASE_URL, rows);
  return {
    command: () => [python, ...MAIN, "serve"],
    path: "/admin/shop/purchase/",
    shows: "PO-",
    headers: { cookie },
    env,
  };
}
