import { expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { execute, succeeding } from "../support/processes.ts";
import { CLI } from "../support/scratch.ts";

async function restApi() {
  const parent = new Folder();
  const args = [CLI, "create-app", "api", "--profile", "rest-api", "--no-install", "--no-git"];
  await succeeding(execute(process.execPath, args, { cwd: parent.root }));
  return parent.inner("api");
}

it.each([
  ["--signup --tenant Company --prefix Club", blankApp],
  ["--signup", blankApp],
  ["--tenant Company", restApi],
])(
  "security-quick-start --email %s gives an app whose checks and tests pass",
  async (flags, make) => {
    const app = await make();
    await app.ok(`security-quick-start --email --no-install ${flags}`);
    await app.ok("generate-all *");
    await app.check();
    await app.ok("test-app");
    expect(app.read("reports/junit.xml")).toContain(
      "works once, however often its link was opened",
    );
  },
);
