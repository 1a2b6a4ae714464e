import { afterAll, beforeAll, describe } from "vitest";
import { SERVERS } from "../support/databases.ts";
import { importReportSuite } from "../support/import-report-suite.ts";
import { importSuite } from "../support/import-suite.ts";

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  importSuite(() => server, kind);
  importReportSuite(() => server, kind);
});
