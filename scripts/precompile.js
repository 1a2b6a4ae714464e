// Compiles the built-in templates, which takes a command longer than rendering them does.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { Catalog } from "../dist/render/catalog.js";
import { compiledCode, PRECOMPILED_FOLDER, precompiledFile } from "../dist/render/compiler.js";
import { knownIn } from "../dist/render/engine.js";
import { loadHelpers } from "../dist/render/helpers.js";
import { BUILT_IN } from "../dist/workspace/settings.js";

const catalog = new Catalog([BUILT_IN]);
const known = knownIn(catalog, await loadHelpers(catalog));

rmSync(PRECOMPILED_FOLDER, { recursive: true, force: true });
mkdirSync(PRECOMPILED_FOLDER);
for (const name of catalog.names()) {
  const template = catalog.find(name);
  const isUsedOften = /^(app|partials|scaffolding)\/|^cache\/.*\.ts$/.test(name);
  const needsCode = template.text().includes("{{") || name.startsWith("partials/");
  if (isUsedOften && needsCode)
    writeFileSync(precompiledFile(template, known), compiledCode(template, known));
}
