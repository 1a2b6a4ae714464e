// SQLite and PostgreSQL behind one interface. Each database is named by its URL.
import { closeSync, copyFileSync, createWriteStream, openSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { DatabaseSync } from "@photostructure/sqlite";
import { stringify } from "csv-stringify";
import { atEnd } from "../cleanup.js";
import { run, time } from "../measure.js";
import { program, query, SERVERS } from "../test-support.js";
import { purchase, shopper, tables } from "./rows.js";

const COLUMNS = { shopper: Object.keys(shopper(1)), purchase: Object.keys(purchase(1, 100)) };

const fileOf = (url) => url.slice("sqlite:".length);

export class Sqlite {
  name = "SQLite";
  dumper = "sqlite3";
  #count = 0;

  constructor(folder) {
    this.folder = folder;
  }

  create() {
    return `sqlite:${join(this.folder, `${(this.#count += 1)}.db`)}`;
  }

  copy(url) {
    const copy = this.create();
    copyFileSync(fileOf(url), fileOf(copy));
    return copy;
  }

  load(url, rows) {
    const database = new DatabaseSync(fileOf(url), { enableForeignKeyConstraints: false });
    database.exec("pragma cache_size = -100000; begin");
    for (const [table, records] of Object.entries(tables(rows))) {
      const columns = COLUMNS[table];
      const insert = database.prepare(
        `insert into ${table} (${columns}) values (${columns.map(() => "?")})`,
      );
      for (const record of records) insert.run(...Object.values(record));
    }
    // A copy of the file then has every row.
    database.exec("commit; pragma wal_checkpoint(truncate)");
    database.close();
  }

  dump(url, file) {
    const output = openSync(file, "w");
    try {
      const args = ["-csv", "-header", fileOf(url), "select * from purchase"];
      return time("sqlite3", args, { stdio: ["ignore", output, "pipe"] });
    } finally {
      closeSync(output);
    }
  }
}

const psqlArguments = (url, commands) => [
  url,
  "--no-psqlrc",
  "--set=ON_ERROR_STOP=1",
  ...commands.map((command) => `--command=${command}`),
];

export class Postgres {
  name = "PostgreSQL";
  dumper = "psql";
  #loaded = new Set();

  static async start(folder) {
    const starting = SERVERS.postgres();
    atEnd(async () => (await starting).close());
    const server = await starting;
    // The tests' server has odd settings on purpose. These are the usual ones.
    await query(
      await server.create(),
      "alter role all set timezone = 'UTC'",
      "alter role all set datestyle = 'ISO'",
    );
    return new Postgres(folder, server);
  }

  constructor(folder, server) {
    this.folder = folder;
    this.server = server;
  }

  create() {
    return this.server.create("template template0 locale 'C.UTF-8'");
  }

  copy(url) {
    return this.server.create(`template ${new URL(url).pathname.slice(1)}`);
  }

  async load(url, rows) {
    const commands = [];
    for (const [table, records] of Object.entries(tables(rows))) {
      const file = join(this.folder, `${table}-${rows}.csv`);
      if (!this.#loaded.has(file)) await pipeline(records, stringify(), createWriteStream(file));
      this.#loaded.add(file);
      commands.push(`\\copy ${table} (${COLUMNS[table]}) from '${file}' csv`);
    }
    const skipForeignKeys = "set session_replication_role = replica";
    // Autovacuum would otherwise do this while pages are timed.
    const settle = "vacuum analyze";
    run(program("psql"), psqlArguments(url, [skipForeignKeys, ...commands, settle]));
  }

  dump(url, file) {
    return time(program("psql"), psqlArguments(url, [`\\copy purchase to '${file}' csv header`]));
  }
}
