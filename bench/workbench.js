import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Apps } from "./apps.js";
import { atEnd } from "./cleanup.js";
import { djangoVersion } from "./django.js";
import { Rails } from "./peers.js";
import { Postgres, Sqlite } from "./shop/databases.js";
import { Shop } from "./shop/shop.js";
import { program } from "./test-support.js";

/** Gives nothing if the program is not installed. */
function versionOf(peer) {
  if (peer === "django") return djangoVersion();
  try {
    const { stdout } = spawnSync(program(peer), ["--version"], { cwd: tmpdir(), encoding: "utf8" });
    return `${peer} ${/\d+(\.\d+)+/.exec(stdout)?.[0] ?? ""}`.trim();
  } catch {
    return undefined;
  }
}

/** What the groups share. Each part is made when a group first asks for it. */
export class Workbench {
  #apps;
  #databases;
  #rails;
  #shop;

  constructor(peers) {
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), "sangreal-bench-")));
    atEnd(() => rmSync(this.folder, { recursive: true, force: true }));
    this.versions = new Map(peers.map((peer) => [peer, versionOf(peer)]));
  }

  has = (peer) => this.versions.get(peer) !== undefined;

  get apps() {
    return (this.#apps ??= new Apps(this.folder));
  }

  get rails() {
    return this.has("rails") ? (this.#rails ??= new Rails(this.folder)) : undefined;
  }

  get shop() {
    return (this.#shop ??= new Shop(this.apps));
  }

  /** A promise of SQLite, and of PostgreSQL if it is installed. */
  get databases() {
    return (this.#databases ??= Promise.all([
      new Sqlite(this.folder),
      ...(this.has("postgres") ? [Postgres.start(this.folder)] : []),
    ]));
  }
}
