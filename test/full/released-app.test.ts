import { readdirSync } from "node:fs";
import { join } from "node:path";
import fs from "fs-extra";
import { beforeAll, describe, expect, it } from "vitest";
import * as visit from "../releases/0.1.0/visit.js";
import { answersOf } from "../releases/answers.js";
import { restoreDatabase } from "../releases/database.js";
import { Folder } from "../support/app.ts";
import { execute, start, succeeding } from "../support/processes.ts";
import { CHECKOUT } from "../support/scratch.ts";

const RELEASE = "0.1.0";
const PINNED = join(CHECKOUT, "test/releases", RELEASE);
const RECORDED = fs.readJsonSync(join(PINNED, "answers.json"));
const { version: CURRENT } = fs.readJsonSync(join(CHECKOUT, "package.json"));

/** Lines that a person wrote into generated files, or that their own template put there. */
const HAND_EDITS = [
  ["app/controllers/BookController.ts", "async bargains(): Promise<Response> {"],
  ["app/controllers/BookController.ts", 'Book.build({ price: "9.99" })'],
  ["app/services/BookService.ts", "cheaperThan(price: string): Promise<Book[]> {"],
  ["app/services/BookService.ts", 'if (book.binding === "download") book.inPrint = true;'],
  ["app/views/book/show.tsx", "Only second-hand copies are left."],
  ["app/views/author/show.tsx", "Ask at the till about signed copies by this Author."],
  ["app/views/layouts/Layout.tsx", "<footer>Open every day but Monday.</footer>"],
  ["config/security.ts", '"/book/bargains": "anon",'],
];

/** A page or the OpenAPI document may offer more than it did. All else has to be equal. */
function promiseOf({ cookies, operations, page, ...exact }) {
  const atLeast = (items) => expect.arrayContaining(items);
  const including = (entries) => expect.objectContaining(entries);
  const forms = Object.entries(page?.forms ?? {});
  return {
    ...exact,
    cookies: atLeast(cookies),
    operations: operations && atLeast(operations),
    page: page && {
      reads: atLeast(page.reads),
      rows: page.rows.length > 0 ? page.rows : expect.any(Array),
      links: atLeast(page.links),
      forms: including(Object.fromEntries(forms.map(([to, values]) => [to, including(values)]))),
      invalid: page.invalid,
    },
  };
}

async function expectRecordedAnswers(server) {
  try {
    const [address] = await server.printed(/http:\/\/[\w.]+:\d+/);
    const answers = await answersOf(address, visit);
    expect(Object.keys(answers)).toEqual(Object.keys(RECORDED));
    for (const [request, answer] of Object.entries(RECORDED))
      expect.soft(answers[request], request).toEqual(promiseOf(answer));
  } finally {
    await server.stop();
  }
}

// Each step starts from the files that the one before it left.
describe(`an app that ${RELEASE} generated`, () => {
  const options = { env: visit.environment };
  let app;

  beforeAll(() => {
    app = new Folder();
    fs.copySync(join(PINNED, "bookshop"), app.root);
    // The release's tarball is not kept. Only its name matters to upgrade.
    const { dependencies } = JSON.parse(app.read("package.json"));
    app.write(dependencies.sangreal.replace("file:", ""), "");
  });

  function expectSameAnswersIn(environment) {
    restoreDatabase(RELEASE, app.path(`data/${environment}.db`));
    return expectRecordedAnswers(app.start(`run-app --env ${environment} --port 0`, options));
  }

  async function expectTestsToPass() {
    await app.ok("test-app");
    expect(app.read("reports/junit.xml")).toContain("StockInterceptor &gt; names the action");
  }

  async function merge(command) {
    expect((await app.ok(command)).output).not.toMatch(/^\s*conflict /m);
    for (const [file, line] of HAND_EDITS) expect(app.read(file), file).toContain(line);
  }

  describe("with no file changed", () => {
    it("type-checks", () => app.ok("compile"));
    it("passes its tests", expectTestsToPass);
    it("gives the release's answers", () => expectSameAnswersIn("production"));
  });

  describe("after upgrade", () => {
    beforeAll(() => merge("upgrade --no-install"));

    it("depends on this version, and carries no other", () => {
      const tarballs = readdirSync(app.path("vendor"));
      expect(tarballs).toEqual([expect.stringContaining(`sangreal-${CURRENT}-`)]);
      expect(JSON.parse(app.read("package.json")).dependencies.sangreal).toBe(
        `file:vendor/${tarballs[0]}`,
      );
    });

    it("passes its checks", () => app.check());
    it("passes its tests", expectTestsToPass);
    it("gives the release's answers", () => expectSameAnswersIn("development"));
  });

  describe("after security-quick-start and generate-all", () => {
    beforeAll(async () => {
      await merge("security-quick-start");
      await merge("generate-all *");
    });

    it.each(["upgrade", "generate-all *", "create-migration"])(
      "leaves nothing for %s to do",
      (command) => app.ok(`${command} --check`),
    );

    it("passes its checks", () => app.check());
    it("passes its tests", expectTestsToPass);
    it("gives the release's answers", () => expectSameAnswersIn("production"));
  });

  describe("as a package", () => {
    const SERVER = "dist/server.js";
    const migrate = (folder, ...flags) =>
      succeeding(
        execute(process.execPath, [SERVER, "migrate", ...flags], { cwd: folder.root, ...options }),
      );

    function deploy() {
      const folder = new Folder();
      fs.copySync(app.path("dist"), folder.path("dist"));
      return folder;
    }

    beforeAll(() => app.ok("package"));

    it("opens the stored database, and gives the release's answers", async () => {
      const folder = deploy();
      restoreDatabase(RELEASE, folder.path("data/production.db"));
      expect((await migrate(folder, "--status")).output).toMatch(
        /applied +0001_initial[^]*applied +0002_blurb/,
      );
      const env = { ...options.env, PORT: "0" };
      await expectRecordedAnswers(start(process.execPath, [SERVER], { cwd: folder.root, env }));
    });

    it("runs the release's migrations on a new database", async () => {
      expect((await migrate(deploy())).output).toMatch(
        /applied +0001_initial[^]*applied +0002_blurb/,
      );
    });
  });
});
