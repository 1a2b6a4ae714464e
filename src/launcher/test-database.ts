import { readEnvFile } from "../runtime/commands/env-files.js";
import { checkTestDatabase } from "../runtime/database/test-database.js";
import { resolveSettings, type Config } from "../runtime/support/settings.js";

/** Refuses a test database that a `.env` file gives to another environment. */
export async function guardTestDatabase(config: Config, root: string): Promise<void> {
  const environments = { ...config.environments };
  const others = Object.keys(environments).filter((name) => name !== "test");
  for (const file of [".env", ...others.map((name) => `.env.${name}`)]) {
    const url = (await readEnvFile(root, file)).get("DATABASE_URL")?.value;
    if (url) environments[file] = { dataSource: { url } };
  }
  checkTestDatabase({ ...config, environments }, resolveSettings(config, "test", root));
}
