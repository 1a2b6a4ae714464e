import { sample } from "../measure.js";
import { timedPage } from "../pages.js";
import { report } from "../report.js";
import { servingAll } from "../servers.js";
import { LISTS, timedList, write } from "../shop/lists.js";
import { ROWS, rowsLabel } from "../sizes.js";

export const peers = ["postgres"];

async function timedHome(server) {
  await write(server);
  const { ms, text } = await timedPage(server, "/");
  if (!/>Purchases<.*?\d records/s.test(text))
    throw new Error(`The home page does not count the purchases:\n${text}`);
  return { ms };
}

async function compare(work, ...sides) {
  await sample(3, ...sides);
  const [large, small] = await sample(11, ...sides);
  report(work, large, rowsLabel(ROWS.small), small, 3);
}

export async function measure({ shop, databases }) {
  for (const database of await databases) {
    const servers = [
      await shop.indexed(database, ROWS.large),
      await shop.indexed(database, ROWS.small),
    ];
    await servingAll(servers, async ([large, small]) => {
      for (const list of LISTS) {
        const path = `/purchase?${list.query}`;
        await compare(
          `${list.name}, indexed, ${database.name}`,
          () => timedList(large, path, shop.expected(list, ROWS.large)),
          () => timedList(small, path, shop.expected(list, ROWS.small)),
        );
      }
      await compare(
        `Home page, ${database.name}`,
        () => timedHome(large),
        () => timedHome(small),
      );
    });
  }
}
