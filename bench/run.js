// Measures Sangreal beside its peers: npm run bench -- [group...]
import { cpus, totalmem } from "node:os";
import { cleanUp, isCleaningUp } from "./cleanup.js";
import { TABLE_HEAD } from "./report.js";
import { ROWS, rowsLabel } from "./sizes.js";
import { Workbench } from "./workbench.js";

/** Each is a file in groups/, which exports the `peers` that it needs and a function `measure`. */
const GROUPS = [
  "commands",
  "install",
  "generating",
  "classes",
  "serving",
  "tenants",
  "django",
  "indexes",
  "busy",
  "export",
];

const wanted = process.argv.length > 2 ? process.argv.slice(2) : GROUPS;
if (!wanted.every((name) => GROUPS.includes(name))) {
  console.error(`Choose among: ${GROUPS.join(", ")}`);
  process.exit(2);
}

const groups = await Promise.all(wanted.map((name) => import(`./groups/${name}.js`)));

// It makes Node read certificates at every start, which few machines ask for.
delete process.env.NODE_EXTRA_CA_CERTS;

const peers = [...new Set(groups.flatMap((group) => group.peers))];
const workbench = new Workbench(peers);

const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
const versions = [...workbench.versions.values()].filter(Boolean);
console.log([machine, `Node ${process.versions.node}`, ...versions].join(", "));
console.log(`A large table has ${rowsLabel(ROWS.large)}.`);
const missing = peers.filter((peer) => !workbench.has(peer));
if (missing.length > 0) console.log(`Not installed, and left out: ${missing.join(", ")}`);
console.log(`\n${TABLE_HEAD}`);

// A group that fails does not cost the others their figures.
for (const [index, group] of groups.entries())
  try {
    await group.measure(workbench);
  } catch (error) {
    // After an interruption, it failed because its servers were stopped.
    if (isCleaningUp()) break;
    console.error(`The group ${wanted[index]} failed.`, error);
    process.exitCode = 1;
  }
await cleanUp();
