import { afterAll, beforeAll, describe } from "vitest";
import { SERVERS } from "../support/databases.ts";
import { importSuite } from "../support/import-suite.ts";

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  importSuite(() => server, kind);
});
