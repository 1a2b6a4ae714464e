import { median, sample } from "../measure.js";
import { report } from "../report.js";
import { requestRates, serving } from "../servers.js";
import { ROWS, rowsLabel } from "../sizes.js";

export const peers = ["rails", "wrk"];

export async function measure({ apps, rails, has }) {
  const packaged = apps.packaged(1000);
  const boot = (server) => server && serving(server, ({ ms }) => ({ ms }));
  const [first, railsBoot] = await sample(
    7,
    () => boot(packaged),
    () => boot(rails?.server),
  );
  const reload = { ms: median(await apps.reloads(7)) };
  report("Saving a class under `run-app`", reload, "Rails' boot", railsBoot, 0.5);
  report("Packaged app, first response", first, "Rails' boot", railsBoot, 0.4);
  if (!has("wrk")) return;
  const servers = [packaged, await apps.bare(packaged), apps.packaged(ROWS.large), rails?.server];
  const [ours, bare, large, railsRate] = await requestRates(servers);
  report("List page", ours, "Rails", railsRate, 10);
  report("List page", ours, "Bare Hono and Kysely", bare, 0.5);
  report(`List page, ${rowsLabel(ROWS.large)}`, large, "1,000 rows", ours, 0.5);
}
