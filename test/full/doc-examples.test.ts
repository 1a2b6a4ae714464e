import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { readModel } from "../../dist/readers/typescript/domain.js";
import { blankApp } from "../support/app.ts";
import { CLASSES } from "../support/example-frames.ts";
import { examplesIn, writeExamples } from "../support/examples.ts";
import { CHECKOUT } from "../support/scratch.ts";
import { readDoc } from "../support/walkthrough.ts";

/** How a block starts, and why it is not checked. */
const NOT_PROGRAMS = { "// sangreal-omit": "a comment that the merge reads" };

// The recipes and the tutorials are followed step by step in tests of their own.
const pages = readdirSync(join(CHECKOUT, "docs")).filter((page) => /(?<!^recipes)\.md$/.test(page));
const blocks = [
  ...examplesIn("README.md", readDoc("../README.md")),
  ...pages.flatMap((page) => examplesIn(page, readDoc(page))),
];
const examples = blocks.filter(
  ({ code }) => !Object.keys(NOT_PROGRAMS).some((start) => code.startsWith(start)),
);

/** A mistake for each kind of frame, and what is said about it. */
const MISTAKES = [
  ['await Race.findBy({ nmae: "Trot" });', "nmae"],
  ['import { runJobs } from "sangreal/jobs";', "runJobs"],
  ['import { unscoped } from "sangreal";\nawait unscoped(() => db());', "'db'"],
  ['<InputField record={race} name="nmae" />', "nmae"],
  ["static constraints: Constraints<Race> = { name: { maxLength: 2 } };", "maxLength"],
  ['at: { sqlType: "text", colunm: "at" },', "colunm"],
  ['static override crontab = "0 2 * * *";', "override"],
  ['static guard: Guard = "nobody";', "nobody"],
  ['return this.redirectTo("/");', "redirectTo"],
  ['staging: { dataSource: { url: "", dbCreate: "always" } },', "always"],
  ["loginLimits: { perUser: 5 },", "perUser"],
  ["unheardOf: true,", "unheardOf"],
  ["// app/assets/app.ts\nprocess.exit();", "process"],
  ["export class Tag extends Domain {\n  names!: Set<string>;\n}", 'unknown type "Set"'],
].map(([code, complaint], index) => ({
  name: `mistake-${index}`,
  extension: code.startsWith("<") ? "tsx" : "ts",
  code,
  complaint,
}));

let app, faults;

function refusalOf({ folder }) {
  try {
    readModel(app.path(folder), undefined, { user: "User", tenant: "Company" });
    return [];
  } catch (error) {
    return `${folder}/: ${error.message}`;
  }
}

beforeAll(async () => {
  app = blankApp().classes(CLASSES);
  await app.ok("security-quick-start --signup --email --no-install");
  await app.ok("generate-all Race Invoice Club Sponsor");
  const placed = writeExamples(app, [...examples, ...MISTAKES]);
  for (const { folder } of placed.filter((each) => each.folder.startsWith("app/assets/")))
    app.write(`${folder}/lib/forms.ts`, "export function confirmLeaving(_: HTMLFormElement) {}");

  const { stdout, stderr } = await app.run("compile");
  faults = [
    ...`${stdout}${stderr}`.split(/\n(?! )/).filter(Boolean),
    ...placed.filter(({ isDomain }) => isDomain).flatMap(refusalOf),
  ];
});

it("the manual's examples type-check, and their domain classes are accepted", () => {
  expect(examples.length).toBeGreaterThan(80);
  expect(blocks.length - examples.length).toBe(Object.keys(NOT_PROGRAMS).length);
  expect(faults.filter((fault) => !fault.includes("/mistake-")).join("\n")).toBe("");
});

it.each(MISTAKES)("a wrong example is found: $code", ({ name, complaint }) => {
  expect(faults.filter((fault) => fault.includes(`/${name}/`)).join("\n")).toContain(complaint);
});

it("a block that fits no frame is refused", () => {
  const unfit = examplesIn("new.md", "Text\n\n```ts\n.where(1)\n```\n");
  expect(() => writeExamples(app, unfit)).toThrow("new.md-3 fits no frame");
});
