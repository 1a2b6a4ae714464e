import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, time, watchingMemory } from "./measure.js";

const SKIPPED =
  "bundle git javascript webpack-install sprockets spring system-test turbolinks".split(" ");
const SCAFFOLD =
  "g scaffold Race name:string startDate:datetime city:string state:string distance:decimal cost:decimal maxRunners:integer --force";
const SEED = `10.times { |n| Race.create!(name: "Race #{n + 1}", startDate: Time.utc(2030, 1, n + 1), city: "Cary", state: "NC", distance: 5.5, cost: 20, maxRunners: 1000) }`;

export class Rails {
  constructor(folder) {
    this.folder = folder;
    this.root = mkdtempSync(join(folder, "rails"));
    this.create(this.root);
    const env = { RAILS_ENV: "production", SECRET_KEY_BASE: "0".repeat(64) };
    run("bundle", ["install", "--local"], { cwd: this.root });
    this.scaffold();
    for (const args of [["db:migrate"], ["runner", SEED]])
      run("ruby", ["bin/rails", ...args], { cwd: this.root, env });
    const command = (port) =>
      `bundle exec puma -C - -e production -t 5:5 -b tcp://127.0.0.1:${port}`.split(" ");
    this.server = { command, path: "/races", cwd: this.root, env };
  }

  flag(flag) {
    return time("rails", [flag], { cwd: this.folder });
  }

  create(root = mkdtempSync(join(this.folder, "rails"))) {
    return time("rails", ["new", root, ...SKIPPED.map((each) => `--skip-${each}`)], {
      cwd: this.folder,
    });
  }

  scaffold() {
    return time("ruby", ["bin/rails", ...SCAFFOLD.split(" ")], { cwd: this.root });
  }
}

export function jhipsterEntities(folder, count) {
  const cwd = mkdtempSync(join(folder, "jhipster"));
  const fields =
    "name String\nstartDate Instant\ncity String\nstate String\ndistance BigDecimal\ncost BigDecimal\nmaxRunners Integer";
  const entities = Array.from({ length: count }, (_, n) => `entity Race${n} {\n${fields}\n}`);
  writeFileSync(
    join(cwd, "model.jdl"),
    ["application { config { baseName racer } entities * }", ...entities].join("\n"),
  );
  const flags =
    "--skip-install --skip-git --skip-checks --no-insight --force --skip-cache --skip-sample-repository";
  return time("jhipster", ["jdl", "model.jdl", ...flags.split(" ")], { cwd, env: watchingMemory });
}
