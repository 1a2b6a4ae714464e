import { existsSync } from "node:fs";
import { join } from "node:path";
import { npm } from "../../launcher/tools.js";
import { UserError } from "../../model/diagnostics.js";
import { MANIFEST, type Manifest } from "../../package-info.js";
import { listFiles } from "../../readers/files.js";
import { readJson } from "../../readers/text.js";
import { altersFile } from "../../workspace/apply.js";
import { Comparison, type Change } from "../../workspace/changes.js";
import { catalogOf, TEAM_TEMPLATES, type App } from "../../workspace/settings.js";
import { packSelf } from "../../workspace/tarball.js";
import { openTeamTemplates, type TeamTemplates } from "../../workspace/team-templates.js";
import type { Action, WriteOptions } from "../command.js";
import { reportNext, warn } from "../reporter.js";
import { planSkeleton } from "../skeleton.js";
import { changingApp, resolveConflicts, toolsFor } from "../writing.js";

interface Options extends WriteOptions {
  templates?: string;
  install: boolean;
}

export const run: Action<Options> = ({ options }) =>
  changingApp(async (app) => {
    if (!options.force) refuseDowngrade(app);
    const team = await teamTemplates(app, options);
    let changes: Change[] | undefined;
    try {
      const catalog = catalogOf(app, team?.folder);
      const tools = await toolsFor(app.root, catalog);
      const found = await new Comparison(tools, options.force).changesFor(
        planSkeleton(app.settings, catalog, await packSelf(app.root), team),
      );
      changes = await resolveConflicts(tools, withTarballs(app, found), options);
    } finally {
      team?.close();
    }
    if (!changes) return;
    const needsInstall = changes.some(
      (change) => change.path === "package.json" && altersFile(change),
    );
    if (needsInstall && options.install && (await npm(app.root, ["install"])) !== 0) {
      throw new UserError("the files were upgraded, but npm install failed", "Run it again.");
    }
    reportNext(
      ...(needsInstall && !options.install ? ["npm install"] : []),
      ...(app.settings.security ? ["sangreal security-quick-start"] : []),
      "sangreal generate-all '*'",
      "sangreal test-app",
    );
  });

function refuseDowngrade({ root }: App): void {
  const { dependencies } = readJson(root, "package.json") as Manifest;
  const [, own = ""] = /sangreal-(\d+\.\d+\.\d+)/.exec(dependencies?.sangreal ?? "") ?? [];
  if (own.localeCompare(MANIFEST.version, "en", { numeric: true }) <= 0) return;
  throw new UserError(
    `the app has Sangreal ${own}, and this command is the older ${MANIFEST.version}`,
    "Install a newer command, or add --force to go back.",
  );
}

async function teamTemplates(
  { root, settings }: App,
  { templates }: Options,
): Promise<TeamTemplates | undefined> {
  if (templates) return openTeamTemplates(templates, ".", root);
  try {
    return settings.templates ? await openTeamTemplates(settings.templates, root, root) : undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(`${error.diagnostics[0]?.message}; keeping the copy in ${TEAM_TEMPLATES}`);
    return undefined;
  }
}

/** The tarballs of earlier versions go, unless package.json is to keep its dependency on one. */
function withTarballs({ root }: App, changes: Change[]): Change[] {
  const manifest = changes.find(({ path }) => path === "package.json");
  const kept =
    manifest?.verb === "conflict"
      ? manifest.before?.text
      : String(manifest?.after ?? manifest?.before?.text);
  const earlier = listFiles(join(root, "vendor"))
    .filter((name) => /^sangreal-[^/]*\.tgz$/.test(name))
    .map((name) => `vendor/${name}`)
    .filter((path) => !kept?.includes(path) && !changes.some((change) => change.path === path))
    .map((path): Change => ({ path, verb: "remove" }));
  // The name holds a hash of the content, while the bytes depend on the zlib that packed it.
  const isPresent = ({ path, after }: Change): boolean =>
    after instanceof Uint8Array && existsSync(join(root, path));
  return [
    ...changes.map((change): Change =>
      isPresent(change) ? { path: change.path, verb: "identical" } : change,
    ),
    ...earlier,
  ];
}
