import { Ledger } from "../../workspace/ledger.js";
import { catalogOf, openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { reportNext, reportTable } from "../reporter.js";
import { generalName, selectTemplates, TEMPLATES_OWNER, upstreamOf } from "../template-names.js";

export const run: Action = async ({ args }) => {
  const app = openApp();
  const catalog = catalogOf(app);
  const copied = new Ledger(app.root).entriesOf(TEMPLATES_OWNER);
  const behind: string[] = [];
  const chosen = selectTemplates(catalog, args);
  const names = catalog
    .names()
    .filter((name) => chosen.includes(name) || chosen.includes(generalName(name)));
  const rows = names.map((name) => {
    const [inForce] = catalog.copiesOf(name);
    const upstream = upstreamOf(catalog, name);
    if (inForce?.layer.origin !== "local") return [name, inForce?.layer.origin ?? "", ""];
    if (!upstream) return [name, "local", "your own"];
    if (inForce.text() === upstream.text())
      return [name, "local", `same as ${upstream.layer.origin}`];
    const base = copied.get(inForce.file)?.text;
    if (base === undefined)
      return [
        name,
        "local",
        `overrides ${upstream.layer.origin}; not from install-templates, so not tracked`,
      ];
    if (base === upstream.text()) return [name, "local", `overrides ${upstream.layer.origin}`];
    behind.push(name);
    return [name, "local", `behind: ${upstream.layer.origin} has changed since it was copied`];
  });
  reportTable([["Template", "In force", ""], ...rows]);
  if (behind.length > 0) reportNext(`sangreal install-templates ${behind.join(" ")}`);
};
