import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageCommand, sangreal, SECRET } from "../apps.js";
import { firstPages } from "./lists.js";

const PURCHASE =
  "reference:string placed:Date total:Decimal state:enum:new,paid,shipped,returned note:Text shopper:Shopper";

const INDEXES = {
  Purchase: `static searchable = true;
    static mapping: Mapping<Purchase> = { reference: { index: true }, total: { index: true }, state: { index: true } };`,
  Shopper: "static mapping: Mapping<Shopper> = { name: { index: true } };",
};

const migrate = (root, url) => sangreal(root, "prod migrate", { ...SECRET, DATABASE_URL: url });

const serverOf = (cwd, url) => ({
  command: packageCommand,
  path: "/purchase",
  shows: "PO-",
  cwd,
  env: { ...SECRET, DATABASE_URL: url },
  databaseUrl: url,
});

/** A packaged app of purchases and shoppers. Whatever is slow to make is made once. */
export class Shop {
  #made = new Map();

  constructor(apps) {
    this.folder = apps.folder;
    this.root = apps.blank("shop");
    for (const line of [
      "create-domain-class Shopper name:string",
      `create-domain-class Purchase ${PURCHASE}`,
      "generate-all *",
      "create-migration",
      "package",
    ])
      sangreal(this.root, line);
  }

  #once(key, make) {
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key);
  }

  #filled(database, rows) {
    return this.#once(`${database.name} ${rows}`, async () => {
      const url = await database.create();
      migrate(this.root, url);
      await database.load(url, rows);
      return url;
    });
  }

  #withIndexes() {
    const root = mkdtempSync(join(this.folder, "indexed"));
    cpSync(this.root, root, { recursive: true });
    for (const [name, statics] of Object.entries(INDEXES)) {
      const file = join(root, `app/domain/${name}.ts`);
      const source = readFileSync(file, "utf8").replace("{ Domain", "{ Domain, type Mapping");
      writeFileSync(file, source.replace(/\}\s*$/, `${statics}\n}\n`));
    }
    for (const line of ["generate-all *", "create-migration", "package"]) sangreal(root, line);
    return root;
  }

  /** The ids that a list must show. */
  expected(list, rows) {
    return this.#once(`pages ${rows}`, () => firstPages(rows)).get(list);
  }

  /** The app on a fresh copy of the rows, with no index but the keys'. */
  async plain(database, rows) {
    return serverOf(this.root, await database.copy(await this.#filled(database, rows)));
  }

  /** The same after its classes asked for indexes, and a migration added them. */
  async indexed(database, rows) {
    const root = this.#once("indexed", () => this.#withIndexes());
    const { databaseUrl } = await this.plain(database, rows);
    migrate(root, databaseUrl);
    return serverOf(root, databaseUrl);
  }
}
