import fc from "fast-check";
import { expect, it } from "vitest";
import { Formatter } from "../../dist/render/formatter.js";
import { fitList, merge } from "../../dist/workspace/merge/index.js";
import { readBase } from "../../dist/workspace/merge/memory.js";
import { propertyElements } from "../../dist/workspace/merge/properties.js";
import { generatedApp } from "../support/app.ts";

// Each version of a class is a class of its own in one app, so that one run generates them all and
// one run type-checks every merged file.

const HISTORIES = 20;
const ROUNDS = 5;
const EDITS_PER_ROUND = 4;
const TYPES = ["string", "Text", "Int", "boolean", "LocalDate", "Club"];

const numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed: 14, numRuns: 20_000 });
const below = (limit) => numbers.pop() % limit;
const pick = (items) => items[below(items.length)];
let serial = 100;
const property = () => ({ name: `p${serial++}`, type: pick(TYPES) });

/** Each gives the next properties of a class. */
const CHANGES = {
  add: (all) => ({ all: all.toSpliced(below(all.length + 1), 0, property()) }),
  remove: (all, at) => ({ all: all.toSpliced(at, 1) }),
  retype: (all, at) => ({
    all: all.with(at, { ...all[at], type: pick(TYPES.filter((type) => type !== all[at].type)) }),
  }),
  reorder: (all, at) => ({ all: all.toSpliced(at, 1).toSpliced(below(all.length), 0, all[at]) }),
  rename: (all, at) => ({ all: all.with(at, { ...all[at], name: property().name }) }),
};

const className = (history, round) => `Q${String.fromCharCode(97 + history, 97 + round)}z`;
const filesOf = (name) => ({
  form: `app/views/${name.toLowerCase()}/form.tsx`,
  show: `app/views/${name.toLowerCase()}/show.tsx`,
  index: `app/views/${name.toLowerCase()}/index.tsx`,
  service: `app/services/${name}Service.ts`,
  controller: `app/controllers/${name}Controller.ts`,
  fixture: `test/fixtures/${name}.ts`,
  test: `test/unit/${name}.test.ts`,
});

const onField = (change) => (text, mark) => {
  const { start, end } = pick(propertyElements(text));
  return text.slice(0, start) + change(text.slice(start, end), mark) + text.slice(end);
};
const commented = onField((field, mark) => `{/* ${mark} */}\n${field}`);

/** Each edit leaves its mark in the text. */
const EDITS = [
  ["form", onField((field, mark) => `<fieldset>\n<legend>${mark}</legend>\n${field}\n</fieldset>`)],
  [
    "form",
    (text, mark) =>
      text.replace(/(<Form .*>)([^]*)<\/Form>/, `$1\n<div id="${mark}">$2</div>\n</Form>`),
  ],
  [
    "form",
    (text, mark) => text.replace(/<Form [^]*<\/Form>/, `<section id="${mark}">$&</section>`),
  ],
  ["form", onField((field, mark) => `${field}\n<p class="hint">${mark}</p>`)],
  ["form", commented],
  [
    "form",
    (text) => {
      const { start, end } = pick(propertyElements(text));
      return (text.slice(0, start) + text.slice(end)).replace(
        "</Form>",
        `${text.slice(start, end)}\n$&`,
      );
    },
  ],
  [
    "form",
    (text) => text.replace(/\(\{ (q..z) \}:/, "({ $1: item }:").replace(/=\{q..z\}/g, "={item}"),
  ],
  ...["form", "show", "index"].map((file) => [
    file,
    onField((field, mark) =>
      /label=|Filter/.test(field)
        ? field
        : field.replace("/>", `label="${mark}, in words enough to be wrapped by Prettier" />`),
    ),
  ]),
  ["show", commented],
  ["index", commented],
  ["service", (text, mark) => text.replace(/\}\n$/, `\n${mark}(): number {\nreturn 1;\n}\n}\n`)],
  [
    "service",
    (text) =>
      text.includes("max:")
        ? text
        : text
            .replace(/page\(query\)/, "page({ ...query })")
            .replace("...query", "...query, max: 7"),
  ],
  [
    "controller",
    (text, mark) => text.replace("    return this.render(EditView", `console.log("${mark}");\n$&`),
  ],
  ["fixture", (text, mark) => text.replace(/^ {2}p\d+:/m, `// ${mark}\n$&`)],
  [
    "test",
    (text, mark) =>
      text.replace(/\}\);\n$/, `\nit("${mark}", () => {\nexpect(1).toBe(1);\n});\n});\n`),
  ],
];

function history(_, index) {
  const rounds = [{ all: Array.from({ length: index % 2 ? 10 : 4 }, property) }];
  while (rounds.length <= ROUNDS) {
    const { all } = rounds.at(-1);
    const kind = all.length < 3 ? "add" : pick(["add", ...Object.keys(CHANGES)]);
    rounds.push({ kind, ...CHANGES[kind](all, below(all.length)) });
  }
  return rounds;
}

const marksIn = (text) => (text.match(/mark\d+|max: 7|: item/g) ?? []).toSorted();
const fieldsIn = (text) =>
  (propertyElements(text) ?? []).map((each) => `${each.role} ${each.property}`).toSorted();
const columnsIn = (text) =>
  (propertyElements(text) ?? [])
    .filter(({ role }) => role === "column")
    .map(({ start, end }) => text.slice(start, end));
const isFilter = (key) => key.startsWith("filter ");
const isEdited = (text, matches) =>
  (propertyElements(text) ?? []).some(
    (each) => matches(each) && text.slice(each.start, each.end).includes("mark"),
  );

it("edits survive rounds of class changes", { timeout: 600_000 }, async () => {
  const histories = Array.from({ length: HISTORIES }, history);
  const classes = histories.flatMap((rounds, h) =>
    rounds.map(({ all }, r) => [
      className(h, r),
      all.map(({ name, type }) => `${name}!: ${type};`).join("\n"),
    ]),
  );
  const app = await generatedApp({ Club: "name!: string;", ...Object.fromEntries(classes) });
  const formatter = new Formatter(app.root);
  const conflicts = [];
  let steps = 0;
  for (const [h, rounds] of histories.entries()) {
    const read = (name) =>
      Object.fromEntries(
        Object.entries(filesOf(name)).map(([file, path]) => [file, app.read(path)]),
      );
    const base = read(className(h, 0));
    const mine = { ...base };
    const deleted = { form: [], show: [], index: [] };
    let isArranged = false;
    for (let round = 1; round <= ROUNDS; round++) {
      const [old, name] = [className(h, round - 1), className(h, round)];
      const renamed = (text) =>
        text.replaceAll(old, name).replaceAll(old.toLowerCase(), name.toLowerCase());
      const theirs = read(name);
      for (let count = 0; count < EDITS_PER_ROUND; count++) {
        const [file, edit] = pick(EDITS);
        if (/form|show|index/.test(file) && fieldsIn(mine[file]).length === 0) continue;
        mine[file] = edit(mine[file], `mark${serial++}`);
      }
      const page = pick(["form", "show", "index", "index"]);
      const elements = propertyElements(mine[page]);
      if (elements.length > 3 && below(2) === 0) {
        const gone = pick(elements);
        mine[page] = mine[page].slice(0, gone.start) + mine[page].slice(gone.end);
        deleted[page].push(`${gone.role} ${gone.property}`);
      }
      isArranged ||= columnsIn(mine.index).join() !== columnsIn(base.index).join();
      const shown = rounds[round].all.map((each) => each.name);
      const added = fieldsIn(theirs.form).find((each) => !fieldsIn(base.form).includes(each));
      if (rounds[round].kind === "add" && below(3) === 0) {
        const { start, end, component } = propertyElements(theirs.form).find((each) =>
          added.endsWith(each.property),
        );
        const record = mine.form.includes(": item") ? "item" : old.toLowerCase();
        const field = theirs.form.slice(start, end).replace(name.toLowerCase(), record);
        if (mine.form.includes(component))
          mine.form = mine.form.replace(
            "</Form>",
            `${field.replace("/>", `label="mark${serial++}" />`)}\n$&`,
          );
      }
      let [contradicts, clashes] = [false, false];
      for (const [file, path] of Object.entries(filesOf(name))) {
        const own = await formatter.format(renamed(mine[file]), path);
        const stored = renamed(base[file]);
        const versions = { stored, mine: own, theirs: theirs[file] };
        const { text, nextBase } = await fitList(path, versions, shown, formatter);
        const before = readBase(stored).text;
        const result = await merge(path, { base: before, mine: own, theirs: text }, formatter);
        base[file] = nextBase;
        const isClean = typeof result === "string";
        const kept = fieldsIn(own).filter(
          (key) => isArranged && shown.some((each) => key === `column ${each}`),
        );
        // A new filter has no place once all of its neighbours are deleted.
        const filters = fieldsIn(before).filter(isFilter);
        if (filters.length > 0 && !fieldsIn(own).some(isFilter))
          deleted[file].push(...fieldsIn(theirs[file]).filter(isFilter));
        const remaining = [...new Set([...fieldsIn(theirs[file]), ...kept])]
          .filter((key) => !deleted[file]?.includes(key))
          .toSorted();
        const losesEdit =
          rounds[round].kind !== "rename" &&
          isEdited(own, (each) => !remaining.includes(`${each.role} ${each.property}`));
        contradicts ||= losesEdit;
        if (!isClean && !losesEdit) clashes = result.markers;
        mine[file] = isClean ? result : result.theirs;
        if (isClean) expect(marksIn(result), path).toEqual(marksIn(own));
        expect(fieldsIn(mine[file]), path).toEqual(remaining);
        app.write(path, mine[file]);
      }
      if (clashes) conflicts.push(clashes);
      if (clashes || !contradicts) steps += 1;
    }
  }
  console.info(`${conflicts.length} of ${steps} steps conflicted`);
  expect(conflicts.length, conflicts.join("\n")).toBeLessThanOrEqual(steps / 50);
  await app.ok("compile");
});
