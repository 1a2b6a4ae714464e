import { afterAll, beforeAll, describe, it } from "vitest";
import { SERVERS } from "../support/databases.ts";
import { auditedApp, historySchemaSuite, historySuite } from "../support/history-suite.ts";

describe.each(["sqlite", "postgres", "mysql"])("on %s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  if (kind !== "sqlite") describe("records", () => historySuite(() => server));
  historySchemaSuite(() => server);
});

it("the generated code compiles, and its tests pass", async () => {
  const app = (await auditedApp()).copy();
  app.write(
    "app/domain/Account.ts",
    `import { Domain, isDirty, persistentValue } from "sangreal";
    export class Account extends Domain {
      email!: string;
      former?: string;
      beforeUpdate(): void {
        if (isDirty(this, "email")) this.former = persistentValue(this, "email");
      }
    }`,
  );
  await app.check();
  await app.ok("test-app");
});
