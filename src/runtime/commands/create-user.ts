import { UserError } from "../../model/diagnostics.js";
import { isReference } from "../../model/members.js";
import { tenantNameOf } from "../../model/tenant-name.js";
import { withTransaction } from "../database/connection.js";
import type { Domain } from "../records/domain.js";
import { entityNamed } from "../records/entity.js";
import { ValidationError } from "../records/errors.js";
import { fieldsOf } from "../records/state.js";

/** The names of the classes that `security-quick-start` made. */
export type AccountClasses = [user: string, role: string];

export interface NewUser {
  username: string;
  password: string;
  role?: string[];
  permission?: string[];
  tenant?: string;
  email?: string;
}

/** The app's classes are known here only by their names. */
interface Finders {
  create(values: object): Promise<Domain>;
  findBy(where: object): Promise<Domain | null>;
  findAllBy(where: object): Promise<Domain[]>;
  /** The role class of an app with tenants has it, and knows what their roles start with. */
  named?(name: string): Promise<Domain>;
}

interface Membership {
  /** The user's reference to the tenant. */
  values: Record<string, Domain>;
  description: string;
}

function classNamed(name: string): Finders {
  if (!entityNamed(name)) throw new UserError(`the class ${name} is missing`);
  return entityNamed(name).type as unknown as Finders;
}

async function findOrMakeTenant(userClass: string, name: string): Promise<Membership> {
  const { model, members } = entityNamed(userClass);
  const reference = members.filter(isReference).find(({ isScope }) => isScope);
  if (!model.security?.tenant || !reference)
    throw new UserError(
      "this app has no tenants",
      "Add them: sangreal security-quick-start --tenant Company",
    );
  const { target } = reference;
  const hint = "Leave --tenant out, and choose it on the user's page as an administrator.";
  const property = tenantNameOf(entityNamed(target).spec);
  if (!property) throw new UserError(`${target} has no name to find it by`, hint);
  const Tenant = classNamed(target);
  const where = { [property.name]: name };
  const [found, ...others] = await Tenant.findAllBy(where);
  if (others.length > 0) throw new UserError(`more than one ${target} is called ${name}`, hint);
  const tenant =
    found ??
    (await Tenant.create(where).catch((error: unknown) => {
      if (!(error instanceof ValidationError)) throw error;
      throw new UserError(
        `no ${target} is called "${name}", and none can be made from that name alone`,
        error.errors.map(({ message }) => message).join("\n"),
      );
    }));
  return {
    values: { [reference.name]: tenant },
    description: ` of the ${found ? "" : "new "}${target} ${name}`,
  };
}

function makeRole(Role: Finders, name: string): Promise<Domain> {
  if (name === "admin") return Role.create({ name, permissions: ["*"] });
  return Role.named?.(name) ?? Role.create({ name, permissions: [] });
}

/** `create-user`, for the command line and the packaged server alike. The app must be running. */
export async function createUser(
  [userClass, roleClass]: AccountClasses,
  { username, password, role = [], permission = [], tenant, email }: NewUser,
  environment: string,
  warn: (message: string) => void,
): Promise<void> {
  const [User, Role] = [classNamed(userClass), classNamed(roleClass)];
  if (email !== undefined && !entityNamed(userClass).members.some(({ name }) => name === "email"))
    throw new UserError(
      "this app's users have no address",
      "Add it: sangreal security-quick-start --email",
    );
  const emptyRoles: string[] = [];
  const description = await withTransaction(async () => {
    const roles: Domain[] = [];
    for (const name of new Set(role)) {
      const found = await Role.findBy({ name });
      const held = found ?? (await makeRole(Role, name));
      if (!found && String(fieldsOf(held).permissions) === "") emptyRoles.push(name);
      roles.push(held);
    }
    const membership =
      tenant === undefined ? undefined : await findOrMakeTenant(userClass, tenant.trim());
    await User.create({
      username,
      password,
      roles,
      permissions: permission,
      ...(email === undefined ? {} : { email }),
      ...membership?.values,
    });
    return membership?.description ?? "";
  }).catch((error: unknown) => {
    throw error instanceof ValidationError
      ? new UserError(error.errors.map(({ message }) => ({ message })))
      : error;
  });
  for (const name of emptyRoles) warn(`the role ${name} is new, and holds no permission yet`);
  console.log(`Created the user ${username}${description} in ${environment}.`);
}
