import { planApplication } from "../generators/application.js";
import { joinPlans, type Plan } from "../generators/plan.js";
import { MANIFEST } from "../package-info.js";
import type { Catalog } from "../render/catalog.js";
import { settingsFile, type AppSettings } from "../workspace/settings.js";
import type { Tarball } from "../workspace/tarball.js";
import type { TeamTemplates } from "../workspace/team-templates.js";

/** What `create-app` writes and `upgrade` renews: the skeleton, the vendored Sangreal and the team's templates. */
export function planSkeleton(
  settings: AppSettings,
  catalog: Catalog,
  tarball: Tarball,
  team?: TeamTemplates,
): Plan {
  const versions = { ...MANIFEST.dependencies, ...MANIFEST.devDependencies };
  return joinPlans([
    planApplication({ ...settings, tarball: tarball.path, versions }, catalog.names("app")),
    team?.plan ?? { files: [] },
    {
      files: [
        tarball,
        settingsFile({ ...settings, templates: team?.source ?? settings.templates }),
      ],
    },
  ]);
}
