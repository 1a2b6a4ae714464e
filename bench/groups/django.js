import { djangoAdmin } from "../django.js";
import { sample } from "../measure.js";
import { report } from "../report.js";
import { servingAll } from "../servers.js";
import { LISTS, timedList } from "../shop/lists.js";
import { ROWS } from "../sizes.js";

export const peers = ["django", "postgres"];

export async function measure({ shop, databases, has }) {
  for (const database of await databases) {
    const servers = [
      await shop.plain(database, ROWS.large),
      has("django") && (await djangoAdmin(database, ROWS.large)),
    ];
    await servingAll(servers, async ([app, admin]) => {
      for (const list of LISTS) {
        const ids = shop.expected(list, ROWS.large);
        const sides = [
          () => timedList(app, `/purchase?${list.query}`, ids),
          () => admin && timedList(admin, `/admin/shop/purchase/?${list.django}`, ids),
        ];
        const warmUp = await sample(1, ...sides);
        const isSlow = warmUp.some((side) => side?.ms > 500);
        const [ours, theirs] = await sample(isSlow ? 3 : 7, ...sides);
        report(`${list.name}, no index, ${database.name}`, ours, "Django", theirs, 1);
      }
    });
  }
}
