import { execFileSync, spawnSync } from "node:child_process";
import { beforeAll, describe, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

const FORM = "app/views/race/form.tsx";
const VIEWS = [FORM, "app/views/race/index.tsx", "app/views/race/show.tsx"];
const FIELDS = "name!: string;\ncity!: string;";
const BOTH = ["name", "city", "laps", "venue"];
const IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];

const git = (app, line) =>
  execFileSync("git", [...IDENTITY, ...line.split(" ")], { cwd: app.root, stdio: "pipe" });
const withFields = (app, more) => app.classes({ Race: `${FIELDS}\n${more}` });
const FILTER = /<\w*Filter [^>]*>/g;
const namesOf = (text) => [...text.matchAll(/name="(\w+)"/g)].map(([, name]) => name);
const namesIn = (app, file) => namesOf(app.read(file).replace(FILTER, ""));
const commit = (app) => ["add -A", "commit -qm step"].forEach((line) => git(app, line));

/** Stops at git's conflicts, and resolves the class. */
function join(app, line = "merge other") {
  expect(spawnSync("git", [...IDENTITY, ...line.split(" ")], { cwd: app.root }).status).toBe(1);
  return withFields(app, "laps!: Int;\nvenue!: string;");
}

let original, forked;
beforeAll(async () => {
  original = await generatedApp({ Race: FIELDS });
  forked = original.copy();
  git(forked, "init -qb main");
  commit(forked);
  git(forked, "checkout -qb other");
  await withFields(forked, "venue!: string;").ok("generate-all *");
  commit(forked.edit(FORM, 'name="city"', '$& placeholder="OTHER"'));
  git(forked, "checkout -q main");
  await withFields(forked, "laps!: Int;").ok("generate-all *");
  commit(forked.edit(FORM, 'name="name"', '$& placeholder="MAIN"'));
});

async function expectSettled(app) {
  await app.ok("generate-all *");
  for (const view of VIEWS) expect(namesIn(app, view)).toEqual(BOTH);
  expect(namesOf(String(app.read(VIEWS[1]).match(FILTER)))).toEqual(["laps"]);
  expect(Object.values(app.snapshot()).filter((text) => /^<{7} /m.test(text))).toEqual([]);
  await app.ok("generate-all * --check");
}

describe("two branches that changed one class", () => {
  it.each([
    "merge other",
    "-c merge.conflictStyle=diff3 merge other",
    "rebase other",
    "cherry-pick other",
  ])("are settled with both sides' edits after git %s", async (line) => {
    const app = join(forked.copy(), line);
    expect((await app.run("generate-all * --check")).stderr).toContain("git left a conflict");
    await expectSettled(app);
    expect(app.read(FORM)).toMatch(/MAIN[^]*OTHER/);
    if (line === "merge other") await app.ok("test-app Race");
  });

  it("are settled after the markers were committed", async () => {
    const app = join(forked.copy());
    commit(app);
    await expectSettled(app);
    expect(app.read(FORM)).toMatch(/MAIN[^]*OTHER/);
  });

  it("keep an edit made while the markers were there", async () => {
    const app = join(forked.copy()).edit(FORM, "export default", "// LATER\n$&");
    await expectSettled(app);
    expect(app.read(FORM)).toMatch(/LATER[^]*MAIN[^]*OTHER/);
  });

  it("name a true clash, and change nothing until it is decided", async () => {
    const app = forked.copy().edit(FORM, ' placeholder="MAIN"', "");
    app.edit(FORM, 'name="city"', '$& placeholder="HERE"');
    commit(app);
    const before = join(app).snapshot();
    expect((await app.run("generate-all *")).stderr).toMatch(
      /form\.tsx.*the branches clash: .*HERE.* against .*OTHER/,
    );
    expect(app.snapshot()).toEqual(before);
    await app.ok("generate-all * --conflict theirs");
    expect(app.read(FORM)).toContain('name="city" placeholder="OTHER"');
    await expectSettled(app);
  });

  it("are left to generate-all by other commands", async () => {
    const { stderr } = await join(forked.copy()).run("generate-views Race");
    expect(stderr).toContain("sangreal generate-all '*'");
  });

  it.each([
    ["merge other", "ours", "theirs", 0],
    ["merge other", "theirs", "ours", 1],
    ["merge other", "ours", "theirs", 2],
    ["cherry-pick other", "ours", "theirs", 1],
    ["cherry-pick other", "theirs", "ours", 1],
  ])("lose no field after %s, %s bases, %s views and %i commits", async (...row) => {
    const [line, bases, views, commits] = row;
    const app = join(forked.copy(), line);
    git(app, `checkout --${bases} .sangreal/generated/Race.json test`);
    git(app, `checkout --${views} ${VIEWS.join(" ")}`);
    git(app, "add -A");
    for (let count = 0; count < commits; count += 1) commit(app.write("notes.txt", `${count}`));
    expect((await app.run("generate-all * --check")).stderr).toContain("out of date");
    await expectSettled(app);
  });

  it("have a property once that both added, though git merges the views without a conflict", async () => {
    const app = forked.copy();
    git(app, "checkout -qb last main^");
    await withFields(app, "laps!: Int;").ok("generate-all *");
    commit(app);
    git(app, "checkout -qb first main^");
    await app.classes({ Race: `laps!: Int;\n${FIELDS}` }).ok("generate-all *");
    commit(app);
    join(app, "merge last");
    expect(namesIn(app, FORM)).toEqual(["laps", "name", "city", "laps"]);
    await expectSettled(app);
  });

  it("leave out a field that one of them deleted", async () => {
    const app = forked.copy().edit(FORM, /.*name="laps".*\n/, "");
    commit(app);
    await app.ok("generate-all * --check");
    await join(app).ok("generate-all *");
    commit(app);
    await app.ok("generate-all * --check");
    expect(namesIn(app, FORM)).toEqual(["name", "city", "venue"]);
  });
});

describe("fields that live in another file", () => {
  it.each(["app/views/race/RaceForm.tsx", "app/views/shared/forms/race.tsx"])(
    "are followed to %s",
    async (path) => {
      const app = original.copy();
      const depth = path.includes("forms") ? "../" : "";
      app.write(path, app.read(FORM).replaceAll('from "../', `from "${depth}../`)).remove(FORM);
      withFields(app, "open = true;");
      expect((await app.run("generate-all * --check")).stdout).toContain(path);
      await app.ok("generate-all *");
      expect(namesIn(app, path)).toEqual(["name", "city", "open"]);
      expect(app.read(path)).toContain(
        `{ CheckboxField, InputField } from "${depth}../components/fields.js"`,
      );
      expect(app.has(FORM)).toBe(false);
      await app.ok("generate-all * --check");
    },
  );

  it.each([
    [FORM, "InputField", "fields"],
    [VIEWS[2], "Detail", "Details"],
  ])("are followed from %s into a component", async (view, tag, module) => {
    const part = "app/views/race/Part.tsx";
    const app = original
      .copy()
      .write(
        part,
        `import type { Race } from "../../domain/Race.js";
import { ${tag} } from "../components/${module}.js";

export function Part({ item }: { item: Race }) {
  return (
    <>
      <${tag} record={item} name="name" />
      <${tag} record={item} name="city" />
    </>
  );
}
`,
      )
      .edit(view, /<\w+ record=\{race\} name="name"[^]*name="city" \/>/, "<Part item={race} />")
      .edit(view, /import \{ InputField.*\n|Detail, /, "")
      .edit(view, "\nexport default", 'import { Part } from "./Part.js";\n$&');
    await app.classes({ Race: "name!: Text;\nopen = true;" }).ok("generate-all *");
    expect([namesIn(app, part), namesIn(app, view)]).toEqual([["name", "open"], []]);
    await app.ok("compile");
    await app.ok("generate-all * --check");
  });

  it.each(["RaceForm.tsx", "form.tsx"])("are joined in Moved.tsx, behind %s", async (front) => {
    const moved = "app/views/race/Moved.tsx";
    const app = original.copy();
    const reexport = 'export { default } from "./Moved.js";\n';
    app.write(moved, app.read(FORM)).remove(FORM);
    app.write(`app/views/race/${front}`, reexport);
    git(app, "init -qb main");
    commit(app);
    git(app, "checkout -qb other");
    await withFields(app, "venue!: string;").ok("generate-all *");
    commit(app);
    git(app, "checkout -q main");
    await withFields(app, "laps!: Int;").ok("generate-all *");
    commit(app);
    await join(app).ok("generate-all *");
    expect(namesIn(app, moved).toSorted()).toEqual(BOTH.toSorted());
    expect(app.read(moved)).not.toContain("<<<<<<<");
    expect(app.read(`app/views/race/${front}`)).toBe(reexport);
    await app.ok("generate-all * --check");
  });

  it("are reported where they have no place, until they are omitted", async () => {
    const app = original.copy();
    for (const name of ["one", "two"]) app.write(`app/views/race/${name}.tsx`, app.read(FORM));
    app.remove(FORM);
    withFields(app, "laps!: Int;");
    expect((await app.ok("generate-all *")).stderr).toContain("Race.laps has no place");
    await expect(app.ok("generate-all * --check")).rejects.toThrow("Race.laps has no place");
    app.edit("app/views/race/one.tsx", "export default", "// sangreal-omit laps\n$&");
    await app.ok("generate-all * --check");
  });

  it("are reported if the form was folded into its pages", async () => {
    const app = original.copy();
    const [form] = /<Form [^]*<\/Form>/.exec(app.read(FORM));
    app.edit("app/views/race/create.tsx", "<FormView race={race} />", form).remove(FORM);
    await withFields(app, "laps!: Int;").ok("generate-all *");
    await expect(app.ok("generate-all * --check")).rejects.toThrow("Race.laps has no place");
  });

  it("stay out of a view that omits them", async () => {
    const app = original.copy().edit(FORM, "export default", "// sangreal-omit laps\n$&");
    await withFields(app, "laps!: Int;\nvenue!: string;").ok("generate-all *");
    expect(namesIn(app, FORM)).toEqual(["name", "city", "venue"]);
    await app.ok("generate-all * --check");
  });
});
