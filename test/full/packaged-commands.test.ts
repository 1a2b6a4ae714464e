import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fs from "fs-extra";
import { afterAll, beforeAll, expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { execute } from "../support/processes.ts";

// Far from any node_modules, as on a machine that has only Node.
const alone = new Folder(mkdtempSync(join(tmpdir(), "sangreal-alone-")));
const run = (line, options) =>
  execute(process.execPath, ["dist/server.js", ...line.split(" ")], {
    cwd: alone.root,
    ...options,
  });
let packaging;

beforeAll(async () => {
  const app = blankApp()
    .edit("config/application.ts", /$/, "export const greeting = process.env.GREETING;\n")
    .write("scripts/local.ts", 'import "not-installed";')
    .write(
      "scripts/list-users.ts",
      `import { User } from "../app/domain/User.js";
      import { greeting } from "../config/application.js";
      export default async (args: string[]) => {
        if (args[0] === "fail") throw new Error("as asked");
        return [greeting, ...args, await User.countBy({ username: "ada" })].join();
      };`,
    );
  await app.ok("security-quick-start");
  await app.ok("create-migration");
  packaging = await app.ok("package");
  fs.copySync(app.path("dist"), alone.path("dist"));
  alone.write(".env", "DATABASE_URL=sqlite:own.db\nGREETING=shared");
  alone.write(".env.production", Buffer.from("\uFEFFGREETING=grüß\r\n", "utf16le"));
});
afterAll(() => alone.remove("."));

it("makes the first user, whom a script finds, with the settings of .env", async () => {
  const create = () =>
    run("create-user ada --role admin --password-stdin", { input: "a long pass phrase\n" });
  expect((await create()).stdout).toContain("Created the user ada in production.");
  expect(await create()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: .* taken/),
  });
  expect((await run("run-script ListUsers --all")).stdout).toBe("grüß,--all,1\n");
  expect(alone.has("own.db")).toBe(true);
});

it("says which script it could not take", () => {
  expect(packaging.stderr).toMatch(/scripts\/local\.ts cannot be bundled[^]*not-installed/);
});

it.each([
  ["run-script list-users fail", 1, /^error: scripts\/list-users\.ts:4:\d+: as asked/],
  ["run-script list-user", 1, /Did you mean list-users\?/],
  ["run-script", 2, /The package has list-users\./],
  ["create-user", 2, /missing the user's name/],
  ["create-user bo", 2, /--password-stdin/],
  ["create-user bo --rol admin", 2, /Unknown option '--rol'\n +Usage/],
  ["migrate 2", 2, /unexpected argument "2"/],
  ["serve", 1, /unknown command "serve"/],
])("refuses %s", async (line, code, message) => {
  expect(await run(line)).toMatchObject({ code, stderr: expect.stringMatching(message) });
});
