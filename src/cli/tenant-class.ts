import {
  securityClasses,
  type SecuritySettings,
  type TenantClass,
} from "../generators/security.js";
import { UsageError, UserError } from "../model/diagnostics.js";
import { needsValue } from "../model/members.js";
import { propertyName } from "../model/names.js";
import { tenantNameOf } from "../model/tenant-name.js";
import { DOMAIN_FOLDER, listClasses, readModel } from "../readers/typescript/domain.js";

/** The tenant's property goes on the user and on the sign-up form, beside these. */
const TAKEN_PROPERTIES =
  /^(id|version|username|password(Salt)?|confirmation|roles|permissions|locked|disabled)$/;

interface Circumstances {
  /** The files that an earlier run wrote. */
  generated: { has(path: string): boolean };
  /** Whether this run brings sign-up and tenants together. Later, sign-up is the app's to adapt. */
  addsSignUp: boolean;
}

/** The class that `--tenant` names: one to generate, or the app's own. Refuses one that cannot serve. */
export function tenantClass(
  root: string,
  name: string,
  security: SecuritySettings,
  { generated, addsSignUp }: Circumstances,
): TenantClass {
  const isSame = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  if (
    [...securityClasses(security), "Auth"].some(isSame) ||
    TAKEN_PROPERTIES.test(propertyName(name))
  )
    throw new UsageError(
      `the tenant class cannot be called ${name}, since security uses that name`,
      "For example: --tenant Company",
    );
  const known = listClasses(root).find((each) => isSame(each.name));
  const usual = `${DOMAIN_FOLDER}/${name}.ts`;
  if (!known) return { name, file: usual, isGenerated: true, nameProperty: "name" };
  const { file } = known;
  if (known.name !== name) throw new UsageError(`the class in ${file} is spelled ${known.name}`);
  const isGenerated = generated.has(file);
  if (isGenerated && !addsSignUp) return { name, file, isGenerated, nameProperty: "name" };

  const spec = readModel(root).classes.find((each) => each.name === name);
  if (!spec || spec.abstract)
    throw new UserError([
      {
        location: { file },
        message: `${name} has no records of its own, so it cannot be the tenant`,
      },
    ]);
  const property = tenantNameOf(spec);
  const missing = spec.members.filter((each) => each !== property && needsValue(each));
  if (property && missing.length === 0)
    return { name, file, isGenerated, nameProperty: property.name };
  if (!addsSignUp) return { name, file, isGenerated };
  const [lack, remedy] = property
    ? [
        `it also needs ${missing.map((each) => each.name).join(", ")}`,
        "Give those a default or make them optional",
      ]
    : ["it has no name", "Add name!: string"];
  throw new UserError([
    {
      location: spec.location,
      message: `sign-up cannot make a ${name} from a name alone: ${lack}`,
      hint: `${remedy}, or do without sign-up.`,
    },
  ]);
}
