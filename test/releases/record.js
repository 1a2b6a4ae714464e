// Records what a release answers: node test/releases/record.js VERSION CHECKOUT
// CHECKOUT is that release's commit, installed and built.
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { answersOf } from "./answers.js";
import { restoreDatabase } from "./database.js";

const [version, checkout] = [process.argv[2], resolve(process.argv[3] ?? "")];
if (JSON.parse(readFileSync(join(checkout, "package.json"), "utf8")).version !== version)
  throw new Error(`${checkout} is not a checkout of version ${version}`);

const visit = await import(`./${version}/visit.js`);
const app = mkdtempSync(join(tmpdir(), "sangreal-release-"));
cpSync(join(import.meta.dirname, version, "bookshop"), app, { recursive: true });
mkdirSync(join(app, "node_modules"));
for (const name of readdirSync(join(checkout, "node_modules")))
  symlinkSync(join(checkout, "node_modules", name), join(app, "node_modules", name), "junction");
symlinkSync(checkout, join(app, "node_modules/sangreal"), "junction");
restoreDatabase(version, join(app, "data/production.db"));

const server = spawn(
  process.execPath,
  [join(checkout, "bin/sangreal.js"), "prod", "run-app", "--port", "0"],
  { cwd: app, env: { ...process.env, ...visit.environment }, stdio: ["ignore", "pipe", "inherit"] },
);
const closed = once(server, "close");
try {
  const answers = await answersOf(await addressOf(server), visit);
  const file = join(import.meta.dirname, version, "answers.json");
  writeFileSync(file, `${JSON.stringify(answers, null, 2)}\n`);
} finally {
  server.kill();
  await closed;
  rmSync(app, { recursive: true });
}

function addressOf({ stdout }) {
  return new Promise((found, failed) => {
    stdout.on("data", (text) => {
      const match = /http:\/\/[\w.]+:\d+/.exec(text);
      if (match) found(match[0]);
    });
    stdout.on("end", () => failed(new Error("The app did not start.")));
  });
}
