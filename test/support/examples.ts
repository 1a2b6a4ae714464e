import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import { parseSync } from "oxc-parser";
import { listFiles } from "../../dist/readers/files.js";
import { CLASSES, FRAMES, VALUES } from "./example-frames.ts";

const IMPORT = /^import [^;]*;.*\n/gm;
const ENTRIES = ["", "/web", "/views", "/security", "/testing", "/jobs", "/mail"];
const LIBRARY_EXPORTS = [
  { name: "expect", from: "vitest" },
  { name: "sql", from: "kysely" },
  { name: "Kysely", from: "kysely", isType: true },
];

const mentions = (code, name) => new RegExp(`\\b${name}\\b`).test(code);
const declares = (code, name) => new RegExp(`\\b(class|const|function) ${name}\\b`).test(code);

/** The TypeScript blocks of a Markdown page, each named by its page and line. */
export function examplesIn(page, text) {
  const blocks = text.matchAll(/^( *)```(tsx?|typescript)\b.*\n([^]*?)^\1```/gm);
  return [...blocks].map(({ 1: indent, 2: language, 3: code, index }) => ({
    name: `${page}-${text.slice(0, index).split("\n").length}`,
    extension: language === "tsx" ? "tsx" : "ts",
    code: code.replaceAll(new RegExp(`^${indent}`, "gm"), ""),
  }));
}

function exportsOf(file, code, from = file) {
  return parseSync(file, code).module.staticExports.flatMap(({ entries }) =>
    entries.map(({ exportName: { name }, isType }) => ({
      name,
      from,
      // The parser counts a `declare function` among the types.
      isType: isType && !declares(code, name),
    })),
  );
}

function packageExports() {
  return ENTRIES.flatMap((entry) => {
    const file = createRequire(import.meta.url)
      .resolve(`sangreal${entry}`)
      .replace(/js$/, "d.ts");
    return exportsOf(file, readFileSync(file, "utf8"), `sangreal${entry}`);
  });
}

/** Adds the imports that `code` leaves out. An import that it shows has to be complete. */
function withImports(file, code, exports) {
  const shown = (code.match(IMPORT) ?? []).join("");
  const lines = [...new Set(code.match(/\w+/g))].flatMap((word) => {
    const found = exports.find(({ name }) => name === word);
    if (!found || declares(code, word) || mentions(shown, word)) return [];
    const from = /\.tsx?$/.test(found.from)
      ? `./${posix.relative(posix.dirname(file), found.from).replace(/tsx?$/, "js")}`
      : found.from;
    if (shown.includes(`"${from}"`)) return [];
    return `import ${found.isType ? "type " : ""}{ ${word} } from "${from}"; `;
  });
  return `${lines.join("")}${code}\nexport {};\n`;
}

function framed({ name, extension, code }) {
  const fragment = code.replace(IMPORT, "").trim();
  const frame = FRAMES.find(([pattern]) => pattern.test(fragment))?.[1];
  const source = frame ? [...(code.match(IMPORT) ?? []), frame(fragment)].join("") : code;
  const [error] = parseSync(`example.${extension}`, source, { sourceType: "module" }).errors;
  if (error) throw new Error(`${name} fits no frame in example-frames.ts: ${error.message}`);
  return source;
}

/** The classes that `source` refers to, and those that they refer to, to stand beside it. */
function neighboursOf(source, found = {}) {
  const all = [source, ...Object.values(found)].join("\n");
  const name = Object.keys(CLASSES).find((each) => mentions(all, each) && !declares(all, each));
  if (!name) return found;
  const code = `export class ${name} extends Domain {\n${CLASSES[name]}\n}`;
  return neighboursOf(source, { ...found, [`app/domain/${name}.ts`]: code });
}

/** An example with a domain class gets a model of its own, as several declare the same class. */
function place(example) {
  const { name, extension, code } = example;
  const source = framed(example);
  const isDomain = / extends Domain\b/.test(source);
  const folder = `${code.startsWith("// app/assets/") ? "app/assets" : "test"}/examples/${name}`;
  const files = isDomain
    ? { "app/domain/Example.ts": source, ...neighboursOf(source) }
    : { [`example.${extension}`]: source };
  const sources = Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]);
  return {
    name,
    folder,
    isDomain,
    sources,
    exports: sources.flatMap((each) => exportsOf(...each)),
  };
}

/** Writes each example into a folder of its own in `app`, where `sangreal compile` checks it. */
export function writeExamples(app, examples) {
  const placed = examples.map(place);
  const shared = [
    ...packageExports(),
    ...LIBRARY_EXPORTS,
    ...listFiles(app.root)
      .filter((file) => /^(app|test)\/.*\.tsx?$/.test(file))
      .flatMap((file) => exportsOf(file, app.read(file))),
    ...placed.flatMap(({ exports, isDomain }) => (isDomain ? [] : exports)),
  ].filter(({ name }) => name !== "default");

  app.write("test/values.ts", withImports("test/values.ts", VALUES, shared));
  for (const { sources, exports } of placed)
    for (const [file, code] of sources)
      app.write(file, withImports(file, code, [...exports, ...shared]));
  return placed;
}
