import { afterAll, beforeAll, describe } from "vitest";
import { SERVERS } from "../support/databases.ts";
import { renameSuite } from "../support/migration-renames-suite.ts";
import { migrationSuite } from "../support/migration-suite.ts";

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  migrationSuite(() => server, { isTransactional: kind !== "mysql" });
  renameSuite(() => server);
});
