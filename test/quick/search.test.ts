import { describe, expect, it } from "vitest";
import { foldCase } from "../../dist/runtime/database/dialect.js";
import { roughPattern } from "../../dist/runtime/records/query/contains.js";
import { blankApp, Folder } from "../support/app.ts";
import { searchSuite } from "../support/search-suite.ts";

describe("on SQLite", () => {
  searchSuite("sqlite", () => ({ create: () => `sqlite:${new Folder().path("search.db")}` }));
});

it("the rough pattern rules out no text that folding would match", () => {
  const missed = [];
  for (let code = 0x80; code < 0x1_0000; code += 1) {
    const text = `x${String.fromCodePoint(code)}x`;
    const folded = foldCase(text);
    if (!/\p{ASCII}/u.test(folded.slice(1, -1))) continue;
    for (let start = 0; start < folded.length; start += 1) {
      for (let end = start + 1; end <= folded.length; end += 1) {
        const pattern = roughPattern(folded.slice(start, end)).replaceAll("%", ".*");
        if (!new RegExp(pattern.replaceAll("X", "x")).test(text)) missed.push([text, pattern]);
      }
    }
  }
  expect(missed).toEqual([]);
  expect(roughPattern("50%_BÜRO")).toBe("%50\\%\\_B%RO%");
});

it("refuses a searchable that is not true or false, with its line", async () => {
  const app = blankApp().classes({ Race: 'name!: string;\nstatic searchable = ["name"];' });
  expect((await app.run("describe")).stderr).toMatch(
    /Race.ts:5:.*searchable must be true or false/,
  );
});
