import { describe, expect, it } from "vitest";
import { readEnvFile } from "../../dist/runtime/commands/env-files.js";
import { blankApp, Folder } from "../support/app.ts";
import { eventually } from "../support/processes.ts";

async function read(content) {
  const variables = await readEnvFile(new Folder().write(".env", content).root, ".env");
  return Object.fromEntries([...variables].map(([name, { value }]) => [name, value]));
}

describe("a .env file", () => {
  const text = [
    "# A comment",
    "export PLAIN = café € # note",
    "COLOR=#fff",
    "EMPTY=",
    "LITERAL='$HOME \\n # kept'",
    'KEY="first',
    'INNER=second\\n\\"third\\"" # note',
    "LAST=a=b",
  ].join("\n");
  const wide = Buffer.from(`\uFEFF${text}`, "utf16le");

  it.each([
    ["clean", text],
    ["with a BOM and CRLF", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", wide],
    ["in UTF-16 without a BOM", wide.subarray(2)],
    ["in big-endian UTF-16", Buffer.from(wide).swap16()],
    ["in a Western code page", Buffer.from(text.replace("€", "\x80"), "latin1")],
  ])("is read %s", async (_, content) => {
    expect(await read(content)).toEqual({
      PLAIN: "café €",
      COLOR: "#fff",
      EMPTY: "",
      LITERAL: "$HOME \\n # kept",
      KEY: 'first\nINNER=second\n"third"',
      LAST: "a=b",
    });
  });

  it.each([
    ["A=1\nB: hush", ".env:2: expected NAME=value"],
    ['A="x\ny"\nB="hush\nC=1', ".env:3: the value of B does not end with its quote"],
    ["A='hush' more", ".env:1: the value of A"],
    [`A=${"hush".repeat(300_000)}`, "limit of 1 MiB"],
  ])("is refused with its place and without its values (%#)", async (content, expected) => {
    const { message } = await read(content).catch((error) => error);
    expect(message).toContain(expected);
    expect(message).not.toContain("hush");
  });
});

it("commands take the real environment, then the environment's file, then .env", async () => {
  const app = blankApp()
    .write(".env", "A=shared\nB=shared\nC=shared\nDATABASE_URL=sqlite:data/own.db")
    .write(".env.development", "B=development\nC=development")
    .write(".env.production", "B=production\nDB_CREATE=none")
    .write(
      "scripts/show.ts",
      'export default () => ["A", "B", "C", "DATABASE_URL"].map((name) => process.env[name]).join();',
    );
  const shown = async (line) => (await app.ok(line, { env: { C: "real" } })).stdout;
  expect(await shown("run-script show")).toBe("shared,development,real,sqlite:data/own.db\n");
  expect(app.has("data/own.db")).toBe(true);
  expect(await shown("run-script show --env test")).toBe("shared,shared,real,\n");
  app.edit(".env", /^/, "APP_ENV=prod\n");
  expect(await shown("run-script show")).toContain("shared,production,real");

  app.write(".env", Buffer.from("# é\nA=é", "latin1"));
  expect((await app.ok("stats")).stderr).toMatch(/^warning: \.env:2: A was read as Windows-1252/);
  app.write(".env", "oops");
  expect(await app.run("stats")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: \.env:1: expected/),
  });
  await app.ok("stats --help");
});

it("tests get the variables, but never another environment's database", async () => {
  const app = blankApp()
    .write(".env", "GREETING=hello\nDATABASE_URL=sqlite:data/own.db")
    .write(".env.production", "DATABASE_URL=sqlite:data/live.db")
    .write(
      "test/smoke/env.test.ts",
      `import { expect, it } from "vitest";
      it("has them", () => expect([process.env.GREETING, process.env.DATABASE_URL]).toEqual(["hello", undefined]));`,
    );
  await app.tool("vitest", "run", "test/smoke");
  for (const name of ["own", "live"]) {
    app.write(".env.test", `TEST_DATABASE_URL=sqlite:data/${name}.db`);
    expect((await app.run("test-app")).stderr).toMatch(/tests would empty .*\.db/);
  }
  app.write(".env.test", "DATABASE_URL=sqlite:data/test.db");
  expect((await app.run("test-app")).stderr).toContain(".env.test:1: tests never use");
  expect(app.has("data")).toBe(false);
});

it("run-app follows the files as they change", async () => {
  const app = blankApp()
    .write(".env", "GREETING=first")
    .write(
      "app/controllers/EchoController.ts",
      `import { Controller } from "sangreal/web";
      const greeting = process.env.GREETING ?? "unset";
      export class EchoController extends Controller { index() { return this.text(greeting); } }`,
    );
  const server = await app.serve();
  const shows = (text) =>
    eventually(async () => (await (await server.fetch("/echo")).text()).includes(text));
  try {
    expect(await (await server.fetch("/echo")).text()).toBe("first");
    app.write(".env.development", "GREETING=second");
    await shows("second");
    app.write(".env", "oops");
    await shows(".env:1: expected");
    app.remove(".env.development");
    app.remove(".env");
    await shows("unset");
  } finally {
    await server.stop();
  }
});
