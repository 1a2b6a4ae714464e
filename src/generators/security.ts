import { hyphenatedName, propertyName } from "../model/names.js";
import type { Plan } from "./plan.js";

export const SECURITY_OWNER = "_security";

export interface SecuritySettings {
  prefix: string;
  signup: boolean;
  /** Users have addresses, for password resets and invitations. */
  email?: boolean;
  /** The name of the class that users and scoped rows belong to. */
  tenant?: string;
}

export function securityClasses({ prefix }: SecuritySettings): [user: string, role: string] {
  return [`${prefix}User`, `${prefix}Role`];
}

export interface TenantClass {
  name: string;
  file: string;
  /** False for a class that the app had before. */
  isGenerated: boolean;
  /** Absent unless a tenant can be made from a name alone. */
  nameProperty?: string;
}

/** Named after the tenant, so that sign-up hands out no role that the app already had. */
export function tenantRoles(tenant: string): { ownerRole: string; memberRole: string } {
  const name = hyphenatedName(tenant);
  return { ownerRole: `${name}-owner`, memberRole: `${name}-member` };
}

function tenantData({ name, file, nameProperty }: TenantClass): object {
  return {
    Tenant: name,
    tenantProperty: propertyName(name),
    tenantModule: file.replace(/^app\/domain\/(.*)\.ts$/, "$1.js"),
    canMakeTenant: nameProperty !== undefined,
    /** In an object literal, it sets the tenant's name from the variable `name`. */
    tenantNameEntry: (nameProperty ?? "name") === "name" ? "name" : `${nameProperty}: name`,
    ...tenantRoles(name),
  };
}

/** An app without pages still has the views of its mails. */
const PAGES = /^app\/views\/(?!authMailer\/)/;

const NO_TENANT = { Tenant: "", canMakeTenant: false };

/** `templates` names those in force under `security/`. One that does not apply renders to nothing. */
export function planSecurity(
  settings: SecuritySettings,
  hasViews: boolean,
  templates: string[],
  tenant?: TenantClass,
): Plan {
  const [User, Role] = securityClasses(settings);
  const email = settings.email ?? false;
  const data = {
    ...settings,
    email,
    invitations: email && tenant !== undefined,
    hasLimitedForms: email || settings.signup,
    hasGetForms: email || hasViews,
    User,
    Role,
    Realm: `${settings.prefix}DatabaseRealm`,
    userController: propertyName(User),
    roleController: propertyName(Role),
    hasViews,
    ...(tenant ? tenantData(tenant) : NO_TENANT),
  };
  const files = templates.flatMap((template) => {
    if (template.includes("/Tenant") && !tenant?.isGenerated) return [];
    const path = template
      .slice("security/".length)
      .replace(/(?<=\/)(User|Role|DatabaseRealm|Tenant)(?=[^/]*$)/, (name) =>
        name === "Tenant" ? (tenant?.name ?? name) : settings.prefix + name,
      );
    return hasViews || !PAGES.test(path)
      ? [{ path, template, data, owner: SECURITY_OWNER, generator: "security" }]
      : [];
  });
  return { files, complete: [{ owner: SECURITY_OWNER, generator: "security" }] };
}
