import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, sangreal } from "../apps.js";
import { pauseBetweenSaves, sample, waitFor } from "../measure.js";
import { report } from "../report.js";
import { running } from "../servers.js";

export const peers = ["rails"];

const mentions = (file, text) => readFileSync(file, "utf8").includes(text);

function sourceFiles(root) {
  return ["app", "test"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => join(root, folder, name)),
  );
}

/** Gives a function that renames a property, and times how long until every file has the new name. */
function renaming(root) {
  const source = join(root, "app/domain/Race.ts");
  const race = readFileSync(source, "utf8");
  const generated = sourceFiles(root).filter(
    (file) => file !== source && mentions(file, "maxRunners"),
  );
  if (generated.length === 0) throw new Error("No generated file mentions maxRunners");
  let saves = 0;
  return async () => {
    const name = `limit${(saves += 1)}`;
    await pauseBetweenSaves();
    const started = performance.now();
    writeFileSync(source, race.replace("maxRunners", name));
    await waitFor(() => generated.every((file) => mentions(file, name)), `files with ${name}`);
    return { ms: performance.now() - started };
  };
}

export async function measure({ apps, rails }) {
  const [generated, scaffold] = await sample(
    11,
    () => sangreal(apps.withClasses(1), "generate-all Race"),
    () => rails?.scaffold(),
  );
  report("`generate-all`, one class", generated, "Rails", scaffold, 0.4);

  const cwd = apps.withClasses(1);
  sangreal(cwd, "generate-all *");
  const save = renaming(cwd);
  await running([process.execPath, CLI, "generate-all", "*", "--watch"], { cwd }, async () => {
    // This one may come before the command has started to watch.
    await save();
    const [saved, again] = await sample(11, save, () => rails?.scaffold());
    report("Saving a class under `generate-all --watch`", saved, "Rails", again, 0.15);
  });
}
