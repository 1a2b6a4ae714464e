import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { median, sample } from "../measure.js";
import { timedPage } from "../pages.js";
import { report } from "../report.js";
import { serving } from "../servers.js";
import { checkExport, timedExport } from "../shop/export.js";
import { RARE_SEARCH, timedList } from "../shop/lists.js";
import { purchase } from "../shop/rows.js";
import { ROWS } from "../sizes.js";

export const peers = ["postgres"];

const INTERVAL_MS = 25;
const LEAST_SAMPLES = 100;
const SHOWN = purchase(7, ROWS.large);

async function timedShow(server) {
  const { ms, text } = await timedPage(server, `/purchase/show/${SHOWN.id}`);
  if (!text.includes(SHOWN.reference)) throw new Error(`The show page is wrong:\n${text}`);
  return { ms };
}

/**
 * The show page's median time while `work` is repeated. Requests go out by the clock: if each
 * waited for the last, a server that froze for a second would spoil only one of them.
 */
async function showDuring(server, work) {
  const requests = [];
  const timer = setInterval(() => requests.push(timedShow(server)), INTERVAL_MS);
  try {
    while (requests.length < LEAST_SAMPLES) await work();
  } finally {
    clearInterval(timer);
  }
  return { ms: median((await Promise.all(requests)).map(({ ms }) => ms)) };
}

export async function measure({ folder, shop, databases }) {
  const file = join(folder, "export.csv");
  const ids = shop.expected(RARE_SEARCH, ROWS.large);
  for (const database of await databases)
    await serving(await shop.plain(database, ROWS.large), async (server) => {
      await sample(300, () => timedShow(server));
      const usual = await showDuring(server, () => sleep(1000));
      const searching = await showDuring(server, () =>
        timedList(server, `/purchase?${RARE_SEARCH.query}`, ids),
      );
      report(`Show page during a search, ${database.name}`, searching, "Alone", usual, 3);
      const exporting = await showDuring(server, () => timedExport(server, file));
      await checkExport(file, ROWS.large);
      report(`Show page during an export, ${database.name}`, exporting, "Alone", usual, 3);
    });
}
