import { afterAll, beforeAll, describe } from "vitest";
import { SERVERS } from "../support/databases.ts";
import { importReportSuite } from "../support/import-report-suite.ts";
import { importSuite } from "../support/import-suite.ts";

describe.each(Object.keys(SERVERS))("%s", (name) => {
  const kind = name === "pgbouncer" ? "postgres" : name;
  let server;
  beforeAll(async () => {
    server = await SERVERS[name]();
  });
  afterAll(() => server.close());
  importSuite(() => server, kind);
  importReportSuite(() => server, kind);
});
