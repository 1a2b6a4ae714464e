import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { pauseBetweenSaves, time } from "./measure.js";
import { pageShows, serving } from "./servers.js";

const CHECKOUT = join(import.meta.dirname, "..");
export const CLI = join(CHECKOUT, "bin/sangreal.js");
export const FIELDS =
  "name:string startDate:Date city:string state:string distance:Decimal cost:Decimal maxRunners:Int";

export const sangreal = (cwd, line, env, input) =>
  time(process.execPath, [CLI, ...line.split(" ")], { cwd, env, input });

export const SECRET = { APP_SECRET: "0".repeat(64) };

export const packageCommand = () => [process.execPath, "dist/server.js"];

/** Runs statements on a packaged app's own database. */
export function fill(root, statements) {
  const database = new DatabaseSync(join(root, "data/production.db"));
  database.exec(statements);
  database.close();
}

/** The start of a statement in which the table `numbers` has an `n` from 1 to `count`. */
export const withNumbers = (count) =>
  `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${count})`;

/** Inserts that many races. `more` holds further columns, each with its SQL. */
export function insertRaces(count, more = {}) {
  const columns = {
    name: "'Race ' || n",
    start_date: "strftime('%Y-%m-%dT%H:%M:%fZ', '2030-01-01', n || ' hours')",
    city: "'Cary'",
    state: "'NC'",
    distance: "'5.5'",
    cost: "'20'",
    max_runners: "1000",
    ...more,
  };
  return `${withNumbers(count)} insert into race (${Object.keys(columns)}) select ${Object.values(columns)} from numbers`;
}

/** Makes apps in a folder where they find this checkout and its packages without an install. */
export class Apps {
  constructor(folder) {
    this.folder = folder;
    mkdirSync(join(folder, "node_modules"));
    for (const name of readdirSync(join(CHECKOUT, "node_modules")).filter(
      (each) => each[0] !== ".",
    ))
      symlinkSync(
        join(CHECKOUT, "node_modules", name),
        join(folder, "node_modules", name),
        "junction",
      );
    symlinkSync(CHECKOUT, join(folder, "node_modules/sangreal"), "junction");
    sangreal(folder, "create-app racer --no-install --no-git");
    sangreal(join(folder, "racer"), `create-domain-class Race ${FIELDS}`);
  }

  create() {
    return sangreal(
      mkdtempSync(join(this.folder, "new")),
      "create-app racer --no-install --no-git",
    );
  }

  /** An app with no classes. */
  blank(name) {
    const parent = mkdtempSync(join(this.folder, "blank"));
    sangreal(parent, `create-app ${name} --no-install --no-git`);
    return join(parent, name);
  }

  /** An app with that many 7-field classes, and nothing generated for them. */
  withClasses(count) {
    const root = mkdtempSync(join(this.folder, "app"));
    cpSync(join(this.folder, "racer"), root, { recursive: true });
    const race = readFileSync(join(root, "app/domain/Race.ts"), "utf8");
    for (let n = 1; n < count; n += 1)
      writeFileSync(join(root, `app/domain/Race${n}.ts`), race.replaceAll("Race", `Race${n}`));
    return root;
  }

  /** A packaged app whose table has that many rows. */
  packaged(rows) {
    const cwd = this.withClasses(1);
    for (const line of ["generate-all Race", "create-migration", "prod migrate", "package"])
      sangreal(cwd, line, SECRET);
    fill(cwd, insertRaces(rows));
    return { command: packageCommand, path: "/race", cwd, env: SECRET };
  }

  /** A handler that gives the packaged app's list page, byte for byte. */
  async bare(packaged) {
    const page = await serving(packaged, (server) => server.page);
    writeFileSync(join(packaged.cwd, "page.html"), page);
    const bare = {
      ...packaged,
      command: () => [process.execPath, join(import.meta.dirname, "bare-server.js")],
    };
    if (page !== (await serving(bare, (server) => server.page)))
      throw new Error("the bare handler gives another page");
    return bare;
  }

  /** The times from saving a class under `run-app` until its page shows the change. */
  reloads(count) {
    const cwd = this.withClasses(1);
    const [file, seeds] = [join(cwd, "app/domain/Race.ts"), join(cwd, "app/bootstrap.ts")];
    const race = readFileSync(file, "utf8");
    sangreal(cwd, "generate-all Race");
    writeFileSync(
      seeds,
      `import { Race } from "./domain/Race.js";
      export default async () => (await Race.count()) ||
        Race.create({ name: "Race 1", startDate: new Date(), city: "Cary", state: "NC", distance: 5, cost: 20, maxRunners: 9 });`,
    );
    return serving(
      { command: () => [process.execPath, CLI, "run-app"], path: "/race", cwd },
      async ({ url }) => {
        const times = [];
        for (let n = 0; n < count; n += 1) {
          await pauseBetweenSaves();
          const started = performance.now();
          writeFileSync(file, race.replace(/\}\s*$/, `toString() { return "Edit ${n}"; }\n}\n`));
          await pageShows(url, `Edit ${n}`);
          times.push(performance.now() - started);
        }
        return times;
      },
    );
  }
}
