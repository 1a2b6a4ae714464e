// Prepares what `create-app` puts into an app: the versions for its lockfile, and the tarball.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MANIFEST, PACKAGE_ROOT } from "../dist/package-info.js";
import { OWN_FOLDER, TESTED_PACKAGES } from "../dist/workspace/lockfile.js";
import { PACKED_FOLDER, packSelf } from "../dist/workspace/tarball.js";

/** These say where a package came from or what it is to us, which is different in an app. */
const OURS_ALONE = ["resolved", "dev", "optional", "devOptional", "peer", "inBundle"];
/** What npm records of an installed package.json. */
const RECORDED =
  "version license dependencies optionalDependencies bin engines peerDependencies peerDependenciesMeta";

const only = (entry, isKept) =>
  Object.fromEntries(Object.entries(entry).filter(([key]) => isKept(key)));

const { packages } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package-lock.json"), "utf8"));
packages[OWN_FOLDER] = only(MANIFEST, (key) => RECORDED.split(" ").includes(key));
const tested = Object.keys(packages)
  .filter((folder) => folder !== "")
  .sort(new Intl.Collator("en").compare)
  .map((folder) => [folder, only(packages[folder], (key) => !OURS_ALONE.includes(key))]);
writeFileSync(TESTED_PACKAGES, JSON.stringify(Object.fromEntries(tested)));

const { path, content } = await packSelf();
const file = join(PACKED_FOLDER, path);
rmSync(dirname(file), { recursive: true, force: true });
mkdirSync(dirname(file));
writeFileSync(file, content);
