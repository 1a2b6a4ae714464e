import { readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fs from "fs-extra";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { Folder } from "../support/app.ts";
import { execute, start, succeeding } from "../support/processes.ts";
import { CHECKOUT } from "../support/scratch.ts";

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

// Outside the shared scratch folder, so that only what npm installs can be found.
const outside = new Folder(fs.mkdtempSync(join(tmpdir(), "sangreal-install-")));
const sh = (folder, program, ...args) => succeeding(execute(program, args, { cwd: folder.root }));
const fresh = (name) => outside.write(`${name}/package.json`, "{}").inner(name);

async function commitAll(folder) {
  await sh(folder, "git", "init", "--quiet");
  await sh(folder, "git", "add", ".");
  await sh(
    folder,
    "git",
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "-m",
    "All",
  );
}

const sources = {};
beforeAll(async () => {
  const repository = outside.inner("repository");
  const { stdout } = await sh(new Folder(CHECKOUT), "git", "ls-files", "-co", "--exclude-standard");
  for (const file of stdout
    .trim()
    .split("\n")
    .filter((each) => fs.existsSync(join(CHECKOUT, each)))) {
    fs.copySync(join(CHECKOUT, file), repository.path(file));
  }
  await commitAll(repository);
  await sh(repository, "npm", "pack", "--pack-destination", outside.root);
  sources.tarball = outside.path(readdirSync(outside.root).find((name) => name.endsWith(".tgz")));
  sources.git = `git+${pathToFileURL(repository.root)}`;
});
afterAll(() => outside.remove("."));

describe.each(["tarball", "git"])("installing from a %s source", (source) => {
  it.each([
    ["locally", [], "node_modules/.bin"],
    ["globally", ["-g", "--prefix", "."], "bin"],
  ])("works %s", async (how, flags, bin) => {
    const folder = fresh(`${source}-${how}`);
    await sh(
      folder,
      "npm",
      "install",
      ...flags.map((flag) => (flag === "." ? folder.root : flag)),
      sources[source],
    );
    await sh(folder, folder.path(`${bin}/sangreal`), "create-app", "shop", "--no-install");
    expect(folder.has("shop/app/views/home.tsx")).toBe(true);
    await sh(folder.inner("shop"), "npm", "ls", "--all", "--package-lock-only");
  });
});

it("npm run demo serves the example from a fresh clone", async () => {
  await sh(outside, "git", "clone", "--quiet", "repository", "demo");
  const demo = start("npm", ["run", "demo", "--", "--port", "0"], {
    cwd: outside.path("demo"),
    detached: true,
  });
  try {
    const [address] = await demo.printed(/http:\/\/127\S+/);
    expect(await (await fetch(`${address}/race`)).text()).toContain("Turkey Trot");
  } finally {
    process.kill(-demo.child.pid, "SIGINT");
    await demo.done;
  }
});

describe("an app made by the packed command", () => {
  const app = outside.inner("racetrack");
  const sangreal = (folder, ...args) => sh(folder, outside.path("packed/bin/sangreal"), ...args);

  beforeAll(async () => {
    await sh(outside, "npm", "install", "-g", "--prefix", outside.path("packed"), sources.tarball);
    await sangreal(outside, "create-app", "racetrack");
    await sangreal(
      app,
      "create-domain-class",
      "Race",
      "name:string",
      "startDate:Date",
      "distance:Decimal",
    );
    await sangreal(app, "generate-all", "Race");
    await commitAll(app);
  });

  it("passes its checks and tests, and runs", async () => {
    await sh(app, "npm", "run", "check");
    expect((await sangreal(app, "test-app")).stdout).toMatch(/Tests +\d+ passed/);
    const server = await app.serve();
    expect((await server.fetch("/race/create")).status).toBe(200);
    await server.stop();
    expect((await sh(app, "git", "status", "--porcelain")).stdout).toBe("");
  });

  it("keeps the lockfile that it was given, which npm 10 takes too", async () => {
    const folder = fresh("locked");
    await sangreal(folder, "create-app", "racetrack", "--no-install");
    const locked = folder.inner("racetrack");
    // npm 10 does not know this field, and drops it.
    const lockOf = ({ read }) => read("package-lock.json").replace(/ +"libc": \[[^\]]*\],\n/g, "");
    expect(lockOf(app)).toBe(lockOf(locked));
    await sh(app, "npm", "ls", "--all");

    await sh(folder, "npm", "install", "npm@10");
    const npm10 = (...args) => sh(locked, folder.path("node_modules/.bin/npm"), ...args);
    await npm10("ci");
    await npm10("ls", "--all");
    await sangreal(locked, "create-mailer", "Race", "started");
    await sangreal(locked, "create-job", "Tidy");
    await sh(locked, "npm", "ls", "--all");
    await sh(locked, "npm", "test");
  });

  it("installs with a template that asks for other packages and versions", async () => {
    const template = fs
      .readFileSync(join(CHECKOUT, "templates/app/package.json.hbs"), "utf8")
      .replace("{{versions.vitest}}", "^3.2.0")
      .replace('{{lookup versions "@vitest/coverage-v8"}}', "^3.2.0")
      .replace('"hono":', '"htmx.org": "^2.0.0", "hono":');
    outside.write("house/app/package.json.hbs", template);
    await sangreal(outside, "create-app", "housed", "--templates", "./house");
    const { stdout } = await sh(outside.inner("housed"), "npm", "ls", "--all");
    expect(stdout).toMatch(/htmx\.org@2[^]* vitest@3/);
  });

  it("installs and merges in a clone with CRLF line ends", async () => {
    await sh(outside, "git", "clone", "--quiet", "--no-checkout", "racetrack", "clone");
    // The app's own .gitattributes asks for LF, and this file overrules it.
    const clone = outside.inner("clone").write(".git/info/attributes", "* text=auto eol=crlf\n");
    await sh(clone, "git", "checkout", "--quiet");
    clone.edit("app/views/race/form.tsx", '"name"', '"name" label="Mine"');
    await sh(clone, "npm", "ci");
    await sangreal(clone, "add-property", "Race", "notes:Text?");
    await sangreal(clone, "generate-all", "Race");
    expect(clone.read("app/views/race/form.tsx")).toMatch(/"Mine" \/>\r\n[^]*name="notes" \/>\r\n/);
    await sh(clone, "npm", "test");
  });

  it("has its types after an install, and passes its workflow, in a fresh clone", async () => {
    await sh(outside, "git", "clone", "--quiet", "racetrack", "workflow");
    const clone = outside
      .inner("workflow")
      .write(".env", "GREETING=hello\n")
      .write(".env.production", "GREETING=hello\n");
    const [install, ...steps] = clone.read(".github/workflows/ci.yml").match(/(?<=run: ).*/g);
    await sh(clone, "sh", "-c", install);
    expect((await sh(clone, "git", "status", "--porcelain")).stdout).toBe("");
    clone.write(
      "scripts/names.ts",
      'import { db } from "sangreal";\n\nexport default () => db().selectFrom("race").select("name").execute();\n',
    );
    await sh(clone, "npx", "--no", "tsc");
    for (const step of steps) await sh(clone, "sh", "-c", step);
    await sangreal(clone, "create-migration");
    for (const step of steps) await sh(clone, "sh", "-c", step);
    await sangreal(clone, "add-property", "Race", "notes:Text?");
    await expect(sh(clone, "sh", "-c", steps.at(-2))).rejects.toThrow("out of date");
    await expect(sh(clone, "sh", "-c", steps.at(-1))).rejects.toThrow("ahead of the migrations");
  });

  it("builds and serves by the steps of its Dockerfile", async () => {
    await sangreal(app, "create-migration");
    const ignored = app.read(".dockerignore").split("\n").filter(Boolean).map(app.path);
    const image = outside.inner("image");
    let folder, command;
    for (const [, step, rest] of app.read("Dockerfile").matchAll(/^([A-Z]+) (.*)/gm)) {
      const words = rest.split(" ");
      if (step === "WORKDIR") fs.ensureDirSync((folder = image.inner(rest)).root);
      if (step === "CMD") command = JSON.parse(rest);
      if (step === "RUN" && words[0] === "npm") await sh(folder, ...words);
      if (step !== "COPY") continue;
      if (words[0].startsWith("--from")) fs.copySync(image.path(words[1]), folder.path(words[2]));
      else if (words[0].includes("*"))
        for (const file of ["package.json", "package-lock.json"])
          fs.copySync(app.path(file), folder.path(file));
      else
        fs.copySync(app.path(words[0]), folder.path(words[1]), {
          filter: (path) => !ignored.includes(path),
        });
    }
    image.remove("source");
    const server = start(command[0], command.slice(1), {
      cwd: folder.root,
      env: { APP_SECRET: "x".repeat(32), PORT: "0" },
    });
    const [address] = await server.printed(/http:\/\/127\.0\.0\.1:\d+/);
    expect((await fetch(`${address}/race`)).status).toBe(200);
    await server.stop();
  });

  it("takes templates and generators from a plugin", async () => {
    outside
      .write(
        "plugin/package.json",
        '{ "name": "house-style", "version": "2.0.0", "type": "module" }',
      )
      .write("plugin/templates/scaffolding/note.txt.hbs", "{{className}} note")
      .write("plugin/templates/count.hbs", "{{count}}")
      .write(
        "plugin/generators/count.js",
        '/** Count the classes. */\nexport default { plan: ({ model }) => [{ path: "count.txt", template: "count", data: { count: model.classes.length } }] };',
      );
    await sangreal(app, "install-plugin", "../plugin");
    expect((await sangreal(app, "list-plugins")).stdout).toMatch(/house-style +2\.0\.0 +2 +count/);
    await sangreal(app, "count");
    await sangreal(app, "generate-all", "Race");
    expect([app.read("count.txt"), app.read("app/generated/race/note.txt")]).toEqual([
      "1",
      "Race note",
    ]);
    fresh("other").write("package.json", '{ "name": "other", "version": "1.0.0" }');
    await expect(sangreal(app, "install-plugin", "../other")).rejects.toThrow(
      "other is not a plugin",
    );
    expect(app.read("package.json")).not.toContain('"other"');
  });

  it("uses its own copy until upgrade replaces that and merges the skeleton", async () => {
    const version = (await sangreal(app, "--version")).stdout;
    outside
      .inner("packed/lib/node_modules/sangreal")
      .edit("package.json", /"version": ".*"/, '"version": "9.0.0"')
      .edit("templates/app/public/styles.css.hbs", /--radius: [^;]+/, "--radius: 0");
    app.edit("public/styles.css", "--accent: #4f46e5", "--accent: teal");
    expect((await sangreal(app, "--version")).stdout).toBe(version);

    await sangreal(app, "upgrade");
    expect(app.read("public/styles.css")).toMatch(/--accent: teal[^]*--radius: 0;/);
    expect(readdirSync(app.path("vendor"))).toEqual([expect.stringContaining("sangreal-9.0.0-")]);
    expect((await sh(app, "npx", "--no", "--", "sangreal", "--version")).stdout).toBe("9.0.0\n");
    await sh(app, "npm", "test");
  });
});
