// Measures Sangreal beside its peers: npm run bench -- [commands] [classes] [serving]
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { Apps, sangreal } from "./apps.js";
import { isInstalled, median, requestRates, serving, watchingMemory } from "./measure.js";
import { jhipsterEntities, Rails } from "./peers.js";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "sangreal-bench-")));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

// It makes Node read certificates at every start, which few machines ask for.
delete process.env.NODE_EXTRA_CA_CERTS;

const missing = ["rails", "jhipster", "wrk"].filter((program) => !isInstalled(program));
const apps = new Apps(folder);
const rails = missing.includes("rails") ? undefined : new Rails(folder);

/** Takes the samples in turn, so that a busy moment costs each side alike. Gives the medians. */
async function sample(count, ...sides) {
  const taken = sides.map(() => []);
  for (let round = 0; round < count; round += 1)
    for (const [index, side] of sides.entries()) taken[index].push(await side());
  return taken.map(
    (samples) =>
      samples[0] && {
        ms: median(samples.map(({ ms }) => ms)),
        mebibytes: samples[0].mebibytes && Math.max(...samples.map(({ mebibytes }) => mebibytes)),
      },
  );
}

const figure = ({ ms, mebibytes, rate }) =>
  rate
    ? `${Math.round(rate)} requests/s`
    : `${Math.round(ms)} ms${mebibytes ? `, ${Math.round(mebibytes)} MiB` : ""}`;

/** The target bounds the ratio: from above for a time, from below for a rate. */
function report(work, ours, name, theirs, target, mebibytes = Infinity) {
  const ratio = theirs && (ours.rate ? ours.rate / theirs.rate : ours.ms / theirs.ms);
  const isMet = (ours.rate ? ratio >= target : ratio <= target) && !(ours.mebibytes >= mebibytes);
  const bound = `${ours.rate ? "≥" : "≤"} ${target}${mebibytes < Infinity ? `, under ${mebibytes} MiB` : ""}`;
  const compared = theirs
    ? [`${name}: ${figure(theirs)}`, ratio.toFixed(2), bound + (isMet ? "" : ", missed")]
    : [`${name}: not installed`, "", bound];
  console.log(`| ${[work, figure(ours), ...compared].join(" | ")} |`);
}

const GROUPS = {
  async commands() {
    for (const flag of ["--help", "--version"]) {
      const [ours, theirs] = await sample(
        15,
        () => sangreal(folder, flag),
        () => rails?.flag(flag),
      );
      report(`\`${flag}\``, ours, "Rails", theirs, 0.4);
    }
    const [created, railsNew] = await sample(
      11,
      () => apps.create(),
      () => rails?.create(),
    );
    report("`create-app`, no install", created, "Rails", railsNew, 1);
    const [generated, scaffold] = await sample(
      11,
      () => sangreal(apps.withClasses(1), "generate-all Race"),
      () => rails?.scaffold(),
    );
    report("`generate-all`, one class", generated, "Rails", scaffold, 0.5);
  },

  async classes() {
    let root;
    const generate = () => sangreal(root, "generate-all *", watchingMemory);
    const fresh = (count) => () => {
      root = apps.withClasses(count);
      return generate();
    };
    const [fifty, again] = await sample(5, fresh(50), generate);
    const [jhipster] = await sample(
      3,
      () => !missing.includes("jhipster") && jhipsterEntities(folder, 50),
    );
    const [many] = await sample(3, fresh(500));
    report("50 classes", fifty, "JHipster", jhipster, 0.1, 400);
    report("50 classes, nothing changed", again, "The first run", fifty, 0.2);
    report("500 classes", many, "50 classes", fifty, 11, 1024);
  },

  async serving() {
    const packaged = apps.packaged(1000);
    const boot = (server) => server && serving(server, ({ ms }) => ({ ms }));
    const [first, railsBoot] = await sample(
      7,
      () => boot(packaged),
      () => boot(rails?.server),
    );
    report(
      "Saving a class under `run-app`",
      { ms: median(await apps.reloads(7)) },
      "Rails' boot",
      railsBoot,
      0.5,
    );
    report("Packaged app, first response", first, "Rails' boot", railsBoot, 0.4);
    if (missing.includes("wrk")) return;
    const servers = [packaged, await apps.bare(packaged), apps.packaged(1_000_000), rails?.server];
    const [ours, bare, million, railsRate] = await requestRates(servers);
    report("List page", ours, "Rails", railsRate, 10);
    report("List page", ours, "Bare Hono and Kysely", bare, 0.5);
    report("List page, 1,000,000 rows", million, "1,000 rows", ours, 0.5);
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
if (!wanted.every((name) => Object.hasOwn(GROUPS, name))) {
  console.error(`Choose among: ${Object.keys(GROUPS).join(", ")}`);
  process.exit(2);
}
const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log([machine, `Node ${process.versions.node}`, rails?.version].filter(Boolean).join(", "));
if (missing.length > 0) console.log(`Not on the PATH, and left out: ${missing.join(", ")}`);
console.log(
  "\n| Work | Sangreal | Compared with | Ratio | Target |\n| --- | --: | --- | --: | --- |",
);
for (const name of wanted) await GROUPS[name]();
