import { beforeAll, expect, it } from "vitest";
import { blankApp } from "../support/app.ts";
import { eventually, start } from "../support/processes.ts";

let original;
beforeAll(() => {
  original = blankApp()
    .write("node_modules/greeter/package.json", '{ "name": "greeter", "main": "index.js" }')
    .write("node_modules/greeter/index.js", 'exports.greet = (name) => "Hello, " + name;')
    .write("node_modules/greeter/index.d.ts", "export function greet(name: string): string;")
    .write("app/assets/lib/name.ts", 'export const visitorName = "Ada";\n')
    .write(
      "app/assets/app.ts",
      'import { greet } from "greeter";\nimport { visitorName } from "./lib/name.js";\n\ndocument.title = greet(visitorName);\n',
    )
    .write("app/assets/images/dot.svg", "<svg />")
    .write(
      "app/assets/app.css",
      Buffer.from(
        '\uFEFFh1 { background: url("./images/dot.svg"), url("/favicon.svg"); }',
        "utf16le",
      ),
    )
    .edit(
      "app/views/layouts/Layout.tsx",
      "</head>",
      '<script type="module" src={url("/assets/app.js")} /></head>',
    );
});

it("run-app serves the bundles, rebuilds them, and shows their faults", async () => {
  const app = original.copy();
  const server = await app.serve();
  const text = async (path) => (await server.fetch(path)).text();
  try {
    expect(await text("/assets/app.js")).toContain('"Ada"');
    const [, image] = /url\("\.\/(dot-\w+\.svg)"\), url\("?\/favicon/.exec(
      await text("/assets/app.css"),
    );
    expect(await text(`/assets/${image}`)).toBe("<svg />");
    app.write("app/assets/images/dot.svg", "<svg></svg>");
    await eventually(async () => !(await text("/assets/app.css")).includes(image));
    app.write("app/assets/app.css", '@import "./missing.css";');
    await eventually(async () => (await text("/")).includes("app/assets/app.css:1:"));
    app.remove("app/assets/app.css");
    await eventually(async () => (await server.fetch("/assets/app.css")).status === 404);
  } finally {
    await server.stop();
  }
});

it("a browser test runs them", async () => {
  const app = original.copy().write(
    "test/functional/title.test.ts",
    `import { openBrowser } from "sangreal/browser";
    import { expect, it } from "vitest";
    it("greets", async () => {
      const page = await openBrowser();
      await page.goto("/");
      expect(await page.title()).toBe("Hello, Ada");
    });`,
  );
  expect((await app.ok("test-app --functional")).stdout).toMatch(/Tests +1 passed/);
});

it("compile gives the DOM's types to the assets alone", async () => {
  const app = original.copy().edit("app/assets/app.ts", /^/, 'import "./lib/extra.css";\n');
  app.write("app/assets/lib/extra.css", "p { margin: 0; }");
  expect((await app.run("compile")).stderr).toContain("would replace /assets/app.css");
  app.remove("app/assets/app.css");
  await app.ok("compile");
  app.write("app/assets/wrong.ts", "document.title = 1;").write("app/wrong.ts", "document.title;");
  const { code, stdout } = await app.run("compile");
  expect(code).toBe(1);
  expect(stdout).toMatch(/app\/wrong\.ts.*'document'[^]*app\/assets\/wrong\.ts.*'number'/);
  app.write("public/assets/app.js", "");
  expect((await app.run("compile")).stderr).toContain("and so is public/assets/app.js");
});

it("the package has them minified, with a hash in their links", async () => {
  const app = original.copy();
  await app.ok("package");
  app.remove(".sangreal/cache");
  const server = start(process.execPath, ["dist/server.js"], {
    cwd: app.root,
    env: { APP_SECRET: "x".repeat(32), PORT: "0" },
  });
  try {
    const [address] = await server.printed(/http:\/\/127\.0\.0\.1:\d+/);
    const [link] = /\/assets\/app\.js\?v=\w+/.exec(await (await fetch(address)).text());
    const response = await fetch(address + link);
    expect(response.headers.get("cache-control")).toContain("immutable");
    const script = await response.text();
    expect(script).toContain('"Ada"');
    expect(script).not.toMatch(/visitorName|sourceMappingURL/);
  } finally {
    await server.stop();
  }
});
