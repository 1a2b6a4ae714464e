import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseSync } from "oxc-parser";
import { expect, it } from "vitest";
import { MANIFEST } from "../../dist/package-info.js";
import { listFiles } from "../../dist/readers/files.js";
import { CHECKOUT } from "../support/scratch.ts";
import { readDoc } from "../support/walkthrough.ts";

const modules = new Map(
  listFiles(join(CHECKOUT, "src")).map((file) => {
    const text = readFileSync(join(CHECKOUT, "src", file), "utf8");
    const { staticImports, staticExports, dynamicImports } = parseSync(file, text).module;
    const exported = staticExports.flatMap(({ entries }) => entries);
    const specifiers = [
      ...[...staticImports, ...exported].flatMap(({ moduleRequest }) => moduleRequest?.value ?? []),
      ...dynamicImports.map(({ moduleRequest: { start, end } }) => text.slice(start + 1, end - 1)),
    ];
    // Types can also be imported in place, as `import("./x.js").Name`.
    specifiers.push(...[...text.matchAll(/\bimport\("(\.[^"]+)"\)/g)].map(([, each]) => each));
    const imports = specifiers.map((each) =>
      each.startsWith(".")
        ? `src/${posix.join(posix.dirname(file), each).replace(/js$/, "ts")}`
        : each,
    );
    return [`src/${file}`, { imports, exports: exported.map(({ exportName }) => exportName.name) }];
  }),
);
const layerOf = (file) => /^src\/([^/.]+)/.exec(file)?.[1];
const entries = Object.entries(MANIFEST.exports)
  .filter(([, path]) => path.endsWith(".js"))
  .map(([name, path]) => [name, path.replace("./dist", "src").replace(/js$/, "ts")]);

it("each layer imports only what docs/architecture.md allows, and nothing below it in that table", () => {
  const rows = [
    ...readDoc("architecture.md").matchAll(/^\| `src\/([\w-]+)[^|]*\|[^|]*\|([^|]*)\|/gm),
  ];
  const allowed = new Map(rows.map(([, layer, others]) => [layer, others.match(/[\w-]+/g) ?? []]));
  const order = [...allowed.keys()];
  for (const [layer, others] of allowed)
    expect(order.slice(0, order.indexOf(layer))).toEqual(expect.arrayContaining(others));
  for (const [file, { imports }] of modules) {
    const layers = imports.flatMap((each) => layerOf(each) ?? []);
    expect([layerOf(file), ...allowed.get(layerOf(file))], file).toEqual(
      expect.arrayContaining(layers),
    );
  }
});

it("each part of the runtime imports only those above it in docs/architecture.md", () => {
  const order = [...readDoc("architecture.md").matchAll(/^\| `runtime\/([^`]+)`/gm)].map(
    ([, part]) => part,
  );
  const placeOf = (file) => order.findIndex((part) => file.startsWith(`src/runtime/${part}`));
  const isEntry = (file) => entries.some(([, each]) => each === file);
  const inRuntime = [...modules].filter(([file]) => layerOf(file) === "runtime");
  expect(
    inRuntime.map(([file]) => file).filter((file) => placeOf(file) < 0 && !isEntry(file)),
  ).toEqual([]);
  const upward = inRuntime.flatMap(([file, { imports }]) =>
    imports
      .filter((each) => layerOf(each) === "runtime" && placeOf(file) >= 0)
      .filter((each) => placeOf(each) > placeOf(file) || placeOf(each) < 0)
      .map((each) => `${file} -> ${each}`),
  );
  expect(upward).toEqual([]);
});

it("no files import each other in a circle, types included", () => {
  const done = new Set();
  const circles = [];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) {
      for (const each of modules.get(file)?.imports ?? []) visit(each, [...path, file]);
      done.add(file);
    }
  };
  for (const file of modules.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

it("the model and the generators import nothing that reaches the disk or a process", () => {
  const pure = [...modules].filter(([file]) => ["model", "generators"].includes(layerOf(file)));
  expect(
    pure
      .filter(([, { imports }]) => imports.some((each) => /^(node:)?(fs|child_process)/.test(each)))
      .map(([file]) => file),
  ).toEqual([]);
});

it("every module is reached from the command, a process that it starts, or an export", () => {
  const started = ["cli/main", "cli/hand-over", "launcher/app-process", "render/prettier-worker"];
  const reached = new Set([
    ...started.map((each) => `src/${each}.ts`),
    ...entries.map(([, file]) => file),
  ]);
  for (const file of reached)
    for (const each of modules.get(file)?.imports ?? []) reached.add(each);
  expect([...modules.keys()].filter((file) => !reached.has(file))).toEqual([]);
});

it.each(entries.filter(([name]) => !name.startsWith("./internal")))(
  "docs/exports.md lists exactly what %s exports",
  (name, file) => {
    const [, section = ""] = readDoc("exports.md").split(
      `## \`${posix.join("sangreal", name)}\`\n`,
    );
    const cells = section.split("\n## ")[0].match(/^\|[^|]*/gm) ?? [];
    const listed = cells.flatMap((cell) => [...cell.matchAll(/`(\w+)/g)].map(([, each]) => each));
    expect(listed.sort()).toEqual(modules.get(file).exports.toSorted());
  },
);
