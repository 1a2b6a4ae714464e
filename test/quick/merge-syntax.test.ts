import { describe, expect, it } from "vitest";
import { Formatter } from "../../dist/render/formatter.js";
import { merge } from "../../dist/workspace/merge/index.js";

const formatter = new Formatter(import.meta.dirname, { printWidth: 100 });
const tidy = (text) => formatter.format(text, "file.tsx");

async function merged(...texts) {
  const [base, mine, theirs] = await Promise.all(texts.map(tidy));
  return merge("file.tsx", { base, mine, theirs }, formatter);
}

const field = (name, more = "", tag = "InputField") =>
  `<${tag} record={race} name="${name}" ${more} />`;
const [a, b, c, x] = ["a", "b", "c", "x"].map((name) => field(name));
const view = (body) => `export default function View({ race }: Props) { return (${body}); }`;
const formOf = (...fields) => `<Form record={race}>\n${fields.join("\n")}\n</Form>`;
const form = (...fields) => view(formOf(...fields));
const set = (...fields) => `<fieldset>\n${fields.join("\n")}\n</fieldset>`;
const area = (name, more) => field(name, more, "TextAreaField");
const LONG = 'placeholder="A long placeholder for this" class="wide and tall" autocomplete="off"';
const HINT = "<p>Hint</p>";
const NOTE = "{/* why */}";

describe("in a form of a, b and c", () => {
  const section = (...fields) => view(`<section>${formOf(...fields)}</section>`);
  const renamed = (text) => text.replace("{ race }", "{ race: r }").replaceAll("{race}", "{r}");
  const prop = (text) => text.replaceAll("race", "item");
  const elsewhere = (...fields) =>
    `${form("<Rest />")}\nconst Rest = ({ race }) => ${set(...fields)};`;
  it.each([
    [
      "a hand-written field is the only one",
      form(field("x", LONG), a, b, c),
      [a, b, c, x],
      form(field("x", LONG), a, b, c),
    ],
    [
      "so is a plain input",
      form(a, b, c, '<input name="x" />'),
      [x, a, b, c],
      form(a, b, c, '<input name="x" />'),
    ],
    ["a new field joins a fieldset", form(set(a, b), c), [a, x, b, c], form(set(a, x, b), c)],
    ["a field leaves a fieldset", form(set(a, b), c), [b, c], form(set(b), c)],
    ["a field is renamed in a fieldset", form(set(a, b), c), [a, x, c], form(set(a, x), c)],
    ["fields are reordered in a fieldset", form(set(a, b), c), [b, a, c], form(set(b, a), c)],
    [
      "a field is retyped in a section",
      section(a, b, c),
      [a, area("b"), c, x],
      section(a, area("b"), c, x),
    ],
    [
      "a retyped field keeps its attributes",
      form(a, field("b", LONG), c),
      [a, area("b"), c],
      form(a, area("b", LONG), c),
    ],
    [
      "so does a renamed one",
      form(a, field("b", LONG), c),
      [a, x, c],
      form(a, field("x", LONG), c),
    ],
    [
      "a renamed parameter is used",
      renamed(form(a, b, c)),
      [a, x, b, c],
      renamed(form(a, x, b, c)),
    ],
    ["so is a renamed prop", prop(form(a, b, c)), [a, x, b, c], prop(form(a, x, b, c))],
    [
      "a hint and a comment move along",
      form(NOTE, a, HINT, b, c),
      [b, c, a],
      form(b, c, NOTE, a, HINT),
    ],
    ["a new field comes after a hint", form(a, HINT, b, c), [a, x, b, c], form(a, HINT, x, b, c)],
    [
      "a new field stays out of a condition",
      form(`{ok && ${a}}`, b, c),
      [a, x, b, c],
      form(`{ok && ${a}}`, x, b, c),
    ],
    ["fields are followed into a function", elsewhere(a, b, c), [a, x, b], elsewhere(a, x, b)],
    ["fields that left the file are left alone", form("<Rest />"), [a, x, b], form("<Rest />")],
    ["a deleted field stays so when retyped", form(a, c), [a, area("b"), c], form(a, c)],
  ])("%s", async (_, mine, theirs, expected) => {
    expect(await merged(form(a, b, c), mine, form(...theirs))).toBe(await tidy(expected));
  });

  it("an edited field that is removed is the only thing in dispute", async () => {
    const mine = form(a, field("b", "required"), c);
    const result = await merged(form(a, b, c), mine, form(a, c, x));
    expect(result.mine).toBe(await tidy(form(a, field("b", "required"), c, x)));
    expect(result.theirs).toBe(await tidy(form(a, c, x)));
    expect(result.markers).toMatch(/<{7} yours\n.*required.*\n={7}\n>{7} generated/);
  });

  it("a new field that would use a name that is gone is a conflict", async () => {
    const mine = form(a, b, c).replace("{ race }", "props").replaceAll("{race}", "{props.race}");
    expect(await merged(form(a, b, c), mine, form(a, b, c, x))).toHaveProperty("markers");
  });
});

const list = (query) => `class S { list(query) { return Race.page(${query}); } }`;
const including = (names, more = "") =>
  list(`{ ...query, include: ${JSON.stringify(names)}, ${more} }`);
const suite = (...tests) => `describe("Race", () => {\n${tests.join("\n\n")}\n});`;
const test = (title, body = "check();") => `it("${title}", () => {\n${body}\n});`;

it.each([
  [
    "a where beside an include",
    including(["a"]),
    including(["a"], "where"),
    including(["a", "b"]),
    including(["a", "b"], "where"),
  ],
  [
    "an item in an include",
    including(["a"]),
    including(["a", "own"]),
    including(["b", "a"]),
    including(["b", "a", "own"]),
  ],
  [
    "a where before the first include",
    list("query"),
    list("{ ...query, where }"),
    including(["a"]),
    including(["a"], "where"),
  ],
  [
    "a where after the last include",
    including(["a"]),
    including(["a"], "where"),
    list("query"),
    list("{ ...query, where }"),
  ],
  [
    "options that both added",
    "get(id);",
    'get(id, { include: ["own"] });',
    'get(id, { include: ["a"] });',
    'get(id, { include: ["own", "a"] });',
  ],
  [
    "an item that outlives the generated ones",
    'get(id, { include: ["a"] });',
    'get(id, { include: ["a", "own"] });',
    "get(id);",
    'get(id, { include: ["own"] });',
  ],
  [
    "a comment that ends a line",
    "f({\na: 1,\n});",
    "f({\na: 1, // why\n});",
    "f({\na: 1,\nb: 2,\n});",
    "f({\na: 1, // why\nb: 2,\n});",
  ],
  [
    "a deleted test",
    suite(test("a"), test("b")),
    suite(test("b")),
    suite(test("a", "other();"), test("b"), test("c")),
    suite(test("b"), test("c")),
  ],
  [
    "a statement inside a try",
    "function f() { save(a); }",
    "function f() { try { save(a); } finally { done(); } }",
    "function f() { save(a, b); }",
    "function f() { try { save(a, b); } finally { done(); } }",
  ],
  [
    "a reworded comment",
    "// Old.\nconst a = 1;",
    "// Old.\nconst a = 2;",
    "// New.\nconst a = 1;",
    "// New.\nconst a = 2;",
  ],
  [
    "the first child of an element",
    view("<Tools />"),
    view("<Tools wide />"),
    view(`<Tools>${a}</Tools>`),
    view(`<Tools wide>${a}</Tools>`),
  ],
  [
    "a new wrapper",
    view("<nav>A</nav>"),
    view("<nav>B</nav>"),
    view("<header><nav>A</nav></header>"),
    view("<header><nav>B</nav></header>"),
  ],
  [
    "a case after one that was added",
    "switch (k) { case 1: f(0); }",
    "switch (k) { case 2: f(0); case 1: f(0); }",
    "switch (k) { case 1: f(9); }",
    "switch (k) { case 2: f(0); case 1: f(9); }",
  ],
  [
    "one of two like elements",
    view('<p><A to="x" /><A to="y" /></p>'),
    view('<p><A to="y" wide /></p>'),
    view('<p><A to="x" /><A to="y" big /></p>'),
    view('<p><A to="y" big wide /></p>'),
  ],
])("merges %s", async (_, base, mine, theirs, expected) => {
  expect(await merged(base, mine, theirs)).toBe(await tidy(expected));
});

it.each([
  ["one value", "const a = 1;", "const a = 2;", "const a = 3;"],
  ["one new name", "f();", "const a = 1; f();", "const a = 2; f();"],
  ["code that one side rewrote", "a(1); z();", "while (b) c(); z();", "a(1, 2); z();"],
  ["a name that one side removed", "const a = 1; f();", "const a = 1; f(); g(a);", "f();"],
])("two changes to %s conflict", async (_, base, mine, theirs) => {
  expect((await merged(base, mine, theirs)).mine).toBe(await tidy(mine));
});

describe("a comment above the imports", () => {
  const file = (header, value = 1) => `${header}import { f } from "f";\n\nf(${value});`;
  it.each([
    ["is added", "", "", "// New.\n", "// New.\n"],
    ["is reworded", "// Old.\n", "// Own.\n// Old.\n", "// New.\n", "// Own.\n// New.\n"],
    ["is removed", "// Old.\n", "// Old.\n", "", ""],
    ["stays deleted", "// Old.\n", "", "// New.\n", ""],
  ])("%s", async (_, base, mine, theirs, expected) => {
    expect(await merged(file(base), file(mine, 2), file(theirs))).toBe(
      await tidy(file(expected, 2)),
    );
  });

  it("that both sides reworded is a conflict", async () => {
    const result = await merged(file("// Old.\n"), file("// Own.\n", 2), file("// New.\n"));
    expect(result.mine).toBe(await tidy(file("// Own.\n", 2)));
    expect(result.theirs).toBe(await tidy(file("// New.\n", 2)));
  });
});
