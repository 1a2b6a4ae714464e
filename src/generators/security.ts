import { propertyName } from "../model/names.js";
import type { Plan } from "./plan.js";

const SECURITY_OWNER = "_security";

export interface SecuritySettings {
  prefix: string;
  signup: boolean;
  /** The name of the class that users and scoped rows belong to. */
  tenant?: string;
}

export function securityClasses({ prefix }: SecuritySettings): [user: string, role: string] {
  return [`${prefix}User`, `${prefix}Role`];
}

/** `templates` names those in force under `security/`. One that does not apply renders to nothing. */
export function planSecurity(
  settings: SecuritySettings,
  hasViews: boolean,
  templates: string[],
): Plan {
  const [User, Role] = securityClasses(settings);
  const data = {
    ...settings,
    User,
    Role,
    Realm: `${settings.prefix}DatabaseRealm`,
    userController: propertyName(User),
    hasViews,
  };
  const files = templates.flatMap((template) => {
    const path = template
      .slice("security/".length)
      .replace(/(?<=\/)(?=(User|Role|DatabaseRealm)[^/]*$)/, settings.prefix);
    return hasViews || !path.startsWith("app/views/")
      ? [{ path, template, data, owner: SECURITY_OWNER, generator: "security" }]
      : [];
  });
  return { files, complete: [{ owner: SECURITY_OWNER, generator: "security" }] };
}
