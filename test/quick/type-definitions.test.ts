import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { CHECKOUT } from "../support/scratch.ts";

const model = (file) => JSON.stringify(join(CHECKOUT, "dist/model", file));

const TYPE_PARTS = ["category", "column", "size", "extremes", "parse", "display", "samples"];
const CONSTRAINT_PARTS = ["suits", "argument", "check", "messageKey", "attributes", "jsonSchema"];

const lacking = (type, part) => `(partial: Omit<${type}, "${part}">): ${type} => partial;`;

it("the compiler refuses a field type or a constraint that lacks a part, or a definition", () => {
  const folder = mkdtempSync(join(tmpdir(), "definitions-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lines = [
    `import type { Constraint } from ${model("constraints/constraint.js")};`,
    `import type { CONSTRAINTS } from ${model("constraints/index.js")};`,
    `import type { VALUE_TYPES } from ${model("value-types/index.js")};`,
    `import type { ValueType } from ${model("value-types/value-type.js")};`,
    ...TYPE_PARTS.map((part) => lacking("ValueType", part)),
    ...CONSTRAINT_PARTS.map((part) => lacking("Constraint", part)),
    lacking("typeof VALUE_TYPES", "Decimal"),
    lacking("typeof CONSTRAINTS", "email"),
  ];
  writeFileSync(join(folder, "incomplete.mts"), lines.join("\n"));
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", skipLibCheck: true };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));

  const compiler = join(CHECKOUT, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [compiler, "-p", folder], { encoding: "utf8" });

  const missing = [...stdout.matchAll(/Property '(\w+)' is missing/g)].map(([, name]) => name);
  expect(missing, stdout).toEqual([...TYPE_PARTS, ...CONSTRAINT_PARTS, "Decimal", "email"]);
});
