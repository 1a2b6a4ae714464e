import { describe, expect, it } from "vitest";
import { foldCase } from "../../dist/runtime/database/dialect.js";
import {
  FOLDED_TO_ASCII,
  mayGive,
  quickPatterns,
} from "../../dist/runtime/records/query/contains.js";
import { blankApp, Folder } from "../support/app.ts";
import { searchSuite } from "../support/search-suite.ts";

describe("on SQLite", () => {
  searchSuite("sqlite", () => ({ create: () => `sqlite:${new Folder().path("search.db")}` }));
});

it("the quick tests rule out no text that folding would match", () => {
  const [special, missed] = [[], []];
  for (let code = 0x80; code < 0x1_0000; code += 1) {
    const text = `x${String.fromCodePoint(code)}x`;
    const folded = foldCase(text);
    if (!/\p{ASCII}/u.test(folded.slice(1, -1))) continue;
    special.push(text[1]);
    for (let start = 0; start < folded.length; start += 1) {
      for (let end = start + 1; end <= folded.length; end += 1) {
        const part = folded.slice(start, end);
        const { any, usual } = quickPatterns(part);
        const isLike = (pattern) =>
          new RegExp(pattern.replaceAll("%", ".*").replaceAll("X", "x")).test(text);
        if (!isLike(any) || !(isLike(usual) || mayGive(text[1], part))) missed.push([text, part]);
      }
    }
  }
  expect(missed).toEqual([]);
  expect(special.sort()).toEqual([...FOLDED_TO_ASCII].sort());
  expect(quickPatterns("5%_MÜSLI")).toEqual({ any: "%5\\%\\_M%L%", usual: "%5\\%\\_M%SLI%" });
});

it("a searchable that is neither true nor false is the class's own", async () => {
  const app = blankApp().classes({
    List: 'name!: string; static searchable = ["name"];',
    Word: 'name!: string; static searchable = "name";',
    Rule: "name!: string; static searchable = (name: string) => name.length > 2;",
    Indexed: "name!: string; static searchable = true;",
  });
  const { stdout } = await app.ok("schema-export");
  expect(stdout.match(/(?<=virtual table "sangreal_search__)[a-z]+/g)).toEqual(["indexed"]);
});

it("import-grails carries searchable over, and reports its options", async () => {
  const values = {
    A: "true",
    B: "[only: ['name']]",
    C: "{\n except = ['name']\n name boost: 2.0\n }",
    D: "false",
    E: "Settings.lookUp()",
  };
  const project = new Folder();
  for (const [name, value] of Object.entries(values))
    project.write(
      `grails-app/domain/${name}.groovy`,
      `class ${name} { String name\n static searchable = ${value} }`,
    );
  const app = blankApp();
  const { stdout } = await app.ok(["import-grails", project.root]);
  const isSearchable = (name) =>
    app.read(`app/domain/${name}.ts`).includes("static searchable = true;");
  expect([..."ABCDE"].filter(isSearchable)).toEqual([..."ABC"]);
  expect(stdout).toMatch(/B.groovy:2.*options of searchable are left out \(only\)/);
  expect(stdout).toMatch(/C.groovy:2.*options of searchable are left out \(except, name\)/);
  expect(stdout).toMatch(/E.groovy:2.*searchable is not translated/);
  expect(stdout).not.toContain("static members left out");
});
