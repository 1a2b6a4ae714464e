import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fs from "fs-extra";
import { inject } from "vitest";
import { bundle } from "../../dist/launcher/bundle.js";
import { APPLICATION_MODULE, writeCache } from "../../dist/launcher/cache.js";
import { listFiles } from "../../dist/readers/files.js";
import { prepareTests } from "../../dist/runtime/internal.js";
import { openApp } from "../../dist/workspace/settings.js";
import { execute, start, succeeding } from "./processes.ts";
import { CHECKOUT, CLI } from "./scratch.ts";

const PACKAGE_NAMES =
  "BelongsTo Bytes Constraints Decimal Embedded HasMany HasOne Int Json LocalDate LocalTime Mapping OrderedMany Text";

/** A folder, usually holding an app, and the built command run inside it. */
export class Folder {
  constructor(root = mkdtempSync(join(inject("scratch"), "app-"))) {
    this.root = root;
  }

  path = (file) => join(this.root, file);
  has = (file) => fs.existsSync(this.path(file));
  read = (file) => fs.readFileSync(this.path(file), "utf8");
  remove = (file) => fs.removeSync(this.path(file));
  inner = (folder) => new Folder(this.path(folder));

  write(file, content) {
    fs.outputFileSync(this.path(file), content);
    return this;
  }

  edit(file, from, to) {
    const before = this.read(file);
    const after = before.replace(from, to);
    if (after === before) throw new Error(`${file} does not contain ${from}`);
    return this.write(file, after);
  }

  copy() {
    const copy = new Folder();
    fs.copySync(this.root, copy.root);
    return copy;
  }

  /** Every file that a person would commit, with its content. */
  snapshot() {
    const files = listFiles(this.root).filter(
      (file) => !/^(\.sangreal\/(cache|work|backup)|data)\//.test(file),
    );
    return Object.fromEntries(
      files.map((file) => [file, fs.readFileSync(this.path(file), "latin1")]),
    );
  }

  /** Writes one file for each class, from `{ "Relay extends Race": "legs!: Int;" }`, with the imports it needs. */
  classes(bodies) {
    const names = Object.keys(bodies).map(
      (head) => head.replace(/^(abstract|plain) /, "").split(" ")[0],
    );
    for (const [index, [head, body]] of Object.entries(bodies).entries()) {
      const name = names[index];
      const parent = head.startsWith("plain ")
        ? undefined
        : (head.split(" extends ")[1] ?? "Domain");
      const uses = (word) => new RegExp(`[:<] ?${word}(?![\\p{L}\\d_])`, "u").test(body);
      const types = PACKAGE_NAMES.split(" ").filter((each) => uses(each) && !names.includes(each));
      const lines = [
        parent &&
          `import { ${parent} } from "${parent === "Domain" ? "sangreal" : `./${parent}.js`}";`,
        types.length > 0 && `import type { ${types.join(", ")} } from "sangreal";`,
        ...names
          .filter((each) => each !== name && each !== parent && uses(each))
          .map((each) => `import type { ${each} } from "./${each}.js";`),
        `\nexport ${head.startsWith("abstract ") ? "abstract " : ""}class ${name}${parent ? ` extends ${parent}` : ""} {\n${body}\n}\n`,
      ];
      this.write(`app/domain/${name}.ts`, lines.filter(Boolean).join("\n"));
    }
    return this;
  }

  start = (args, options) =>
    start(process.execPath, [CLI, ...[args].flat().flatMap(words(args))], {
      cwd: this.root,
      ...options,
    });
  /** `args` is a list, or one text split at its spaces. */
  run = (args, options) => this.start(args, options).done;
  ok = (args, options) => succeeding(this.run(args, options));

  tool(name, ...args) {
    const { bin } = fs.readJsonSync(join(CHECKOUT, "node_modules", name, "package.json"));
    return succeeding(
      execute(process.execPath, [join(CHECKOUT, "node_modules", name, bin[name] ?? bin), ...args], {
        cwd: this.root,
      }),
    );
  }

  /** What the app's `npm run check` does. The domain classes are the test's, and may be in any layout. */
  async check() {
    await this.ok("compile");
    await this.tool("oxlint", "--deny-warnings");
    await this.tool("prettier", "--check", ".", "!app/domain");
  }

  async serve(options, args = "run-app --port 0") {
    const server = this.start(args, options);
    const [address] = await server.printed(/http:\/\/[\w.]+:\d+/);
    return {
      ...server,
      address,
      fetch: (path, init) => fetch(address + path, { redirect: "manual", ...init }),
    };
  }

  /** Loads the app into this process. Gives its classes, and `reset`, which starts it with an empty database. */
  async load(configure = (config) => config) {
    await writeCache(openApp(this.root));
    const outfile = this.path(`.sangreal/cache/loaded-${Date.now()}.mjs`);
    await bundle(this.root, { entryPoints: [APPLICATION_MODULE], outfile });
    const loaded = (await import(pathToFileURL(outfile).href)).definition;
    const definition = { ...loaded, config: configure(loaded.config) };
    const classes = Object.entries(definition.classes).map(([key, type]) => [
      key.split("#")[1],
      type,
    ]);
    return {
      ...Object.fromEntries(classes),
      definition,
      reset: () => prepareTests(definition, this.root),
    };
  }
}

const words = (args) => (each) => (Array.isArray(args) ? each : each.split(" "));

export function blankApp() {
  return new Folder(join(inject("scratch"), "blank")).copy();
}

export async function generatedApp(bodies) {
  const app = blankApp().classes(bodies);
  await app.ok("generate-all *");
  return app;
}

export async function exampleApp(name) {
  const app = blankApp();
  fs.copySync(join(CHECKOUT, "examples", name), app.root);
  await app.ok("generate-all *");
  return app;
}
