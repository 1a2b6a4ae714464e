import { join } from "node:path";
import fs from "fs-extra";
import { PARTS, scaffoldingFiles } from "../../generators/scaffolding.js";
import { planSecurity, SECURITY_OWNER } from "../../generators/security.js";
import { classNamed } from "../../model/members.js";
import { tenantNameOf } from "../../model/tenant-name.js";
import { LOCAL_TEMPLATES } from "../../render/catalog.js";
import { Renderer } from "../../render/renderer.js";
import { Comparison, type Tools } from "../../workspace/changes.js";
import type { Entry } from "../../workspace/ledger.js";
import { WORK_FOLDER } from "../../workspace/lock.js";
import { catalogOf, TEAM_TEMPLATES, type App } from "../../workspace/settings.js";
import type { State } from "./rewrite.js";

export function isScaffolding({ generator }: Entry): boolean {
  return generator === "fixture" || PARTS.some((part) => part === generator);
}

/**
 * The security templates would name a property and two roles after the renamed tenant class. Recording
 * that as generated makes the names that the app keeps its own edits, which an upgrade leaves alone.
 */
export async function recordSecurity(
  { settings }: App,
  tools: Tools,
  { model }: State,
): Promise<void> {
  if (!settings.security?.tenant) return;
  const { ledger, renderer } = tools;
  const recorded = ledger.entriesOf(SECURITY_OWNER);
  const tenant = classNamed(model, settings.security.tenant);
  const { file } = tenant.location;
  const { files } = planSecurity(
    settings.security,
    settings.profile === "web",
    renderer.catalog.names("security"),
    {
      name: tenant.name,
      file,
      isGenerated: recorded.has(file),
      nameProperty: tenantNameOf(tenant)?.name,
    },
  );
  for (const { path, entry } of await new Comparison(tools, true).changesFor({ files }))
    if (recorded.has(path)) ledger.record(SECURITY_OWNER, path, entry);
}

/** What `generate-all` would write in the renamed app, by path. */
export async function regenerate(
  app: App,
  tools: Tools,
  state: State,
): Promise<Map<string, Entry>> {
  const { model, texts } = state;
  // Templates are read from a folder, so the renamed ones are put into one.
  const root = join(app.root, WORK_FOLDER, "rename");
  fs.removeSync(root);
  try {
    for (const [path, text] of texts)
      if (path.startsWith(`${LOCAL_TEMPLATES}/`)) fs.outputFileSync(join(root, path), text);
    const catalog = catalogOf({ ...app, root }, join(app.root, TEAM_TEMPLATES));
    const hasViews = app.settings.profile === "web";
    const files = model.classes
      .filter(({ abstract }) => !abstract)
      .flatMap((owner) =>
        scaffoldingFiles(
          { model, owner, hasViews },
          catalog.names("scaffolding", owner.name),
          PARTS,
        ),
      );
    const renderer = await Renderer.open(catalog);
    const changes = await new Comparison({ ...tools, renderer }, true).changesFor({ files });
    return new Map(changes.flatMap(({ path, entry }) => (entry ? [[path, entry]] : [])));
  } finally {
    fs.removeSync(root);
  }
}
