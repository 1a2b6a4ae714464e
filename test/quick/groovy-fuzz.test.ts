import { join } from "node:path";
import fs from "fs-extra";
import { parseSync } from "oxc-parser";
import { expect, it } from "vitest";
import { planImport } from "../../dist/generators/imported.js";
import { UserError } from "../../dist/model/diagnostics.js";
import { reconcile } from "../../dist/model/drafts/reconcile.js";
import { readGrails } from "../../dist/readers/grails/index.js";
import { Project } from "../../dist/readers/grails/project.js";
import { readTypes } from "../../dist/readers/groovy/declarations.js";
import { Folder } from "../support/app.ts";
import { dice } from "../support/random-model.ts";
import { CHECKOUT } from "../support/scratch.ts";

const sources = Object.entries(
  new Folder(join(CHECKOUT, "test/samples/lending-library")).snapshot(),
).filter(([path]) => path.endsWith(".groovy"));
const PIECE = /\w+|[^]/g;
const pieces = [
  ...new Set(sources.flatMap(([, text]) => text.match(PIECE))),
  "__proto__",
  "constructor",
  "${",
  "$/",
  "*/",
  "\u2028",
];
const words = pieces.filter((each) => /^\w/.test(each));
const lines = sources
  .flatMap(([, text]) => text.split("\n"))
  .filter((line) => !/[{}]/.test(line) || /\{.*\}/.test(line));

/** Most changes leave the brackets whole, so that the file gets past the tokenizer. */
function mutated(text, { below, pick }) {
  const parts = text.match(PIECE);
  for (let count = 1 + below(4); count > 0; count -= 1) {
    const start = below(parts.length);
    const next = (pattern) =>
      Math.max(
        parts.findIndex((part, index) => index >= start && pattern.test(part)),
        0,
      );
    const kind = below(8);
    if (kind < 4) parts[next(/^\w/)] = pick(words);
    else if (kind < 6) parts[next(/\n/)] = `\n${pick(lines)}\n`;
    else parts.splice(start, below(3), pick(pieces));
  }
  return parts.join("");
}

const SEEDS = Number(process.env.GROOVY_SEEDS ?? 150);

it(`makes a sound model of ${SEEDS} damaged projects`, () => {
  const project = new Folder();
  for (let seed = 1; seed <= SEEDS; seed += 1) {
    const random = dice(seed);
    for (const [path, text] of sources)
      fs.outputFileSync(
        project.path(path),
        random.chance(40) ? mutated(text, random) : text,
        "latin1",
      );
    const importing = () => {
      const drafts = readGrails(new Project(project.root));
      reconcile(drafts.classes);
      const code = planImport(drafts).files.flatMap(({ data }) => [
        data.label ?? [],
        ...[...(data.constraints ?? []), ...(data.mapping ?? [])].map(({ value }) => value),
      ]);
      expect(parseSync("all.ts", `[${code.flat().join(",\n")}]`).errors).toEqual([]);
      expect(drafts.notes.filter(({ message }) => /Error/.test(message))).toEqual([]);
    };
    expect(importing, `seed ${seed}`).not.toThrow();
  }
}, 3_600_000);

it.each([
  "(",
  "{ x ",
  '"${',
  "a.",
  "- ",
  "a ? ",
  "@",
  "'",
  "/*",
  "/",
  "<",
  "a, ",
  "class A {",
  "x\n.",
  "\\",
  "@A\n",
  "a b\n",
])("reads or refuses a file full of %j", (piece) => {
  for (const head of ["", "class A { def x = ", "enum A { "]) {
    try {
      const types = readTypes(
        `${head}${piece.repeat(200_000 / piece.length)}${head && "}"}`,
        "A.groovy",
      );
      expect(types.length).toBeLessThanOrEqual(1);
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
    }
  }
});
