import { join } from "node:path";
import { peakMebibytes, sample, watchingMemory } from "../measure.js";
import { report } from "../report.js";
import { serving } from "../servers.js";
import { checkExport, timedExport } from "../shop/export.js";
import { ROWS, rowsLabel } from "../sizes.js";

export const peers = ["sqlite3", "postgres", "psql"];

/** One export from a fresh process, with the most memory that the process took. */
async function exported(app, rows, file) {
  const watched = { ...app, env: { ...app.env, ...watchingMemory } };
  const taken = await serving(watched, async (server) => {
    const { ms } = await timedExport(server, file);
    return { ms, mebibytes: peakMebibytes(await server.stop()) };
  });
  if (!taken.mebibytes) throw new Error("The server ended without giving its peak memory");
  await checkExport(file, rows);
  return taken;
}

export async function measure({ folder, shop, databases, has }) {
  const file = join(folder, "export.csv");
  for (const database of await databases) {
    const medium = await exported(await shop.plain(database, ROWS.medium), ROWS.medium, file);
    const app = await shop.plain(database, ROWS.large);
    const [dump] = await sample(
      3,
      () => has(database.dumper) && database.dump(app.databaseUrl, file),
    );
    const large = await exported(app, ROWS.large, file);
    report(`Export, ${database.name}`, large, `\`${database.dumper}\``, dump, 10, 250);
    report(
      `Export's memory, ${database.name}`,
      { mebibytes: large.mebibytes },
      rowsLabel(ROWS.medium),
      { mebibytes: medium.mebibytes },
      1.25,
    );
  }
}
