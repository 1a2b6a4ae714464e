import { MAIL_LIBRARIES } from "../../generators/mailer.js";
import { joinPlans } from "../../generators/plan.js";
import {
  planSecurity,
  SECURITY_OWNER,
  securityClasses,
  tenantRoles,
  type SecuritySettings,
} from "../../generators/security.js";
import { UserError, UsageError } from "../../model/diagnostics.js";
import { parseClassName } from "../../readers/field-arguments.js";
import { listClasses } from "../../readers/typescript/domain.js";
import { migrationNames } from "../../workspace/migrations.js";
import { settingsFile } from "../../workspace/settings.js";
import { packSelf } from "../../workspace/tarball.js";
import type { Action, WriteOptions } from "../command.js";
import { installDependencies, planDependencies } from "../dependencies.js";
import { reportNext } from "../reporter.js";
import { planSkeleton } from "../skeleton.js";
import { tenantClass } from "../tenant-class.js";
import { applyPlan, changingApp } from "../writing.js";

/** The files of the skeleton that gain something: the login control, the messages and the README. */
const CONCERNED = /^(app\/(views\/layouts\/Layout\.tsx|i18n\/)|README\.md$)/;

interface Options extends WriteOptions {
  prefix?: string;
  signup?: boolean;
  email?: boolean;
  install: boolean;
  tenant?: string;
}

/** Only a run that adds classes, addresses or the tenant leaves anything to do. */
function nextSteps(
  root: string,
  { tenant, email }: SecuritySettings,
  earlier?: SecuritySettings,
): string[] {
  if (earlier && earlier.tenant === tenant && earlier.email === email) return [];
  const roles = tenant && tenant !== earlier?.tenant && tenantRoles(tenant);
  return [
    ...(migrationNames(root).length > 0 ? ["sangreal create-migration"] : []),
    ...(earlier ? [] : ["sangreal create-user YOUR-NAME --role admin"]),
    ...(roles
      ? [
          `sangreal create-user NAME --tenant Acme --role ${roles.ownerRole} --role ${roles.memberRole}`,
        ]
      : []),
    "sangreal run-app",
  ];
}

export const run: Action<Options> = ({ options }) =>
  changingApp(async ({ root, settings }, tools) => {
    const earlier = settings.security;
    const prefix = options.prefix ? parseClassName(options.prefix).name : (earlier?.prefix ?? "");
    if (earlier && prefix !== earlier.prefix) {
      throw new UsageError(
        `this app already has security, with the class ${securityClasses(earlier)[0]}`,
        "Leave --prefix out.",
      );
    }
    const tenant =
      options.tenant === undefined ? earlier?.tenant : parseClassName(options.tenant).name;
    if (earlier?.tenant && tenant !== earlier.tenant)
      throw new UsageError(
        `this app's tenant is already the class ${earlier.tenant}`,
        "Leave --tenant out.",
      );
    const signup = options.signup ?? earlier?.signup ?? false;
    const security = { prefix, signup, tenant, email: options.email ?? earlier?.email };
    const libraries = security.email ? MAIL_LIBRARIES : [];
    const names = securityClasses(security).map((name) => name.toLowerCase());
    const taken = earlier
      ? undefined
      : listClasses(root).find(({ name }) => names.includes(name.toLowerCase()));
    if (taken) {
      const hint = `Keep it, and give the new classes other names: sangreal security-quick-start --prefix Auth\nOr rename yours, run this again, and move its properties to the new ${taken.name}.`;
      throw new UserError([
        { location: { file: taken.file }, message: `the class ${taken.name} already exists`, hint },
      ]);
    }

    const circumstances = {
      generated: tools.ledger.entriesOf(SECURITY_OWNER),
      addsSignUp: security.signup && !(earlier?.signup && earlier.tenant),
    };
    const tenancy = tenant ? tenantClass(root, tenant, security, circumstances) : undefined;

    const { catalog } = tools.renderer;
    const secured = { ...settings, security };
    const skeleton = planSkeleton(secured, catalog, await packSelf(root));
    const plan = joinPlans([
      planSecurity(security, settings.profile === "web", catalog.names("security"), tenancy),
      {
        files: [
          ...skeleton.files.filter(({ path }) => CONCERNED.test(path)),
          settingsFile(secured),
        ],
      },
      planDependencies(root, libraries),
    ]);
    if (!(await applyPlan(tools, plan, options))) return;
    const steps = [
      ...(await installDependencies(root, libraries, options)),
      ...nextSteps(root, security, earlier),
    ];
    if (steps.length > 0) reportNext(...steps);
  });
