import { describe, expect, it } from "vitest";
import { parseFormula } from "../../dist/model/formulas.js";
import { blankApp, Folder } from "../support/app.ts";
import { computedSuite } from "../support/computed-suite.ts";

describe("on SQLite", () => {
  computedSuite("sqlite", () => `sqlite:${new Folder().path("computed.db")}`);
});

it.each([
  ["Day + t.day + 'day' + day(x) + \"day\"", "<day> + t.day + 'day' + day(x) + <day>"],
  ["extract(day from x) + interval 1 day", "extract(day from x) + interval 1 day"],
  ["(select day.x from day where y = day) -- day", "(select day.x from day where y = <day>)  "],
])("finds the class's columns in %s", (formula, marked) => {
  const parts = parseFormula(formula, ["day"]);
  expect(parts.map((part) => (part.column ? `<${part.column}>` : part)).join("")).toBe(marked);
});

it("refuses what would write, index or identify a computed value", async () => {
  const app = blankApp().classes({
    Open: `a!: Int; static mapping = { a: { formula: "(1 + 2" } };`,
    Indexed: `a!: Int; static mapping = { a: { formula: "1", index: true } };`,
    Report: `a!: Int; owner!: BelongsTo<Open>; static mapping = { view: true };`,
    Note: `report!: Report;`,
  });
  const { stderr } = await app.run("describe");
  expect(stderr).toMatch(/Open.ts:\d.*"formula" must be one SQL expression/);
  expect(stderr).toMatch(/Indexed.ts:\d.*a is a formula, so it has no column/);
  expect(stderr).toMatch(/Report.ts:\d.*owner cannot be a BelongsTo/);
  expect(stderr).toMatch(/Note.ts:\d.*cannot refer to Report, a view with no id/);
});
