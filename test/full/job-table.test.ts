import { afterAll, beforeAll, describe } from "vitest";
import { WITH_PGBOUNCER } from "../support/databases.ts";
import { jobTableSuite } from "../support/job-table-suite.ts";

describe.each(["postgres", "pgbouncer", "mysql"])("on %s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await WITH_PGBOUNCER[kind]();
  });
  afterAll(() => server.close());
  describe("the table of jobs", () => jobTableSuite(() => server));
});
