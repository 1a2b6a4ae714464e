import fc from "fast-check";
import { expect, it } from "vitest";
import { isClash, mergeLines } from "../../dist/workspace/merge/lines.js";

const NAMES = ["a", "b", "c", "d", "e"];
const input = (name, tag = "Input") => `  <${tag} name="${name}" />`;
const form = (...lines) => ["<Form>", ...lines, "</Form>"];
const [a, b, c] = NAMES.map((name) => input(name));

it.each([
  ["deleted here, moved and changed there", [b, c], [b, c, input("a", "Area")]],
  ["moved here, moved and changed there", [b, c, a], [b, input("a", "Area"), c]],
  ["moved and changed here, deleted there", [b, c, input("a", "Mine")], [b, c]],
])("a line that is %s is a clash", (_, mine, theirs) => {
  expect(mergeLines(form(a, b, c), form(...mine), form(...theirs)).some(isClash)).toBe(true);
});

const suite = (names, extended) => [
  "describe(() => {",
  ...names.flatMap((name) => [
    `  it("${name}", () => {`,
    "    const record = build();",
    `    expect(record.${name});`,
    ...(name === extended ? ["    mine();"] : []),
    "  });",
    "",
  ]),
  "});",
];

it("blocks that both sides move or delete are merged whole, or not at all", () => {
  const arranged = fc.oneof(fc.constant(NAMES), fc.shuffledSubarray(NAMES, { minLength: 3 }));
  let merged = 0;
  fc.assert(
    fc.property(arranged, arranged, fc.constantFrom(...NAMES), (mine, theirs, extended) => {
      const regions = mergeLines(suite(NAMES), suite(mine, extended), suite(theirs));
      if (regions.some(isClash)) return;
      merged += 1;
      const lines = regions.flat().filter(Boolean);
      const names = lines.flatMap((line) => /it\("(\w)"/.exec(line)?.[1] ?? []);
      expect(names.toSorted()).toEqual(
        NAMES.filter((name) => mine.includes(name) && theirs.includes(name)),
      );
      expect(lines).toEqual(suite(names, extended).filter(Boolean));
      expect(lines.includes("    mine();")).toBe(mine.includes(extended));
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(merged).toBeGreaterThan(1000);
});
