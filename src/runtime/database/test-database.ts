import { refuseSetting, type Config, type Settings } from "../support/settings.js";
import { addressOf } from "./open.js";

/** Tests empty their database, so it must be no other environment's. */
export function checkTestDatabase(
  config: Config,
  { environment, root, dataSource: { url } }: Settings,
): void {
  if (environment !== "test" || addressOf(url, root) === ":memory:") return;
  const place = (each: string): string =>
    addressOf(each, root).replace(/^(localhost|\[::1\]):/, "127.0.0.1:");
  const others = Object.entries(config.environments).flatMap(([name, { dataSource }]) =>
    name === "test" ? [] : (dataSource?.url ?? []),
  );
  if (
    [...others, config.dataSource?.url, process.env.DATABASE_URL].some(
      (other) => other && place(other) === place(url),
    )
  ) {
    refuseSetting(
      `tests would empty ${addressOf(url, root)}, which another environment or DATABASE_URL uses`,
      "Give them a database of their own.",
    );
  }
}
