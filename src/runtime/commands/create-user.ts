import { UserError } from "../../model/diagnostics.js";
import { withTransaction } from "../database/connection.js";
import type { Domain } from "../records/domain.js";
import { entityNamed } from "../records/entity.js";
import { ValidationError } from "../records/errors.js";

/** The names of the classes that `security-quick-start` made. */
export type AccountClasses = [user: string, role: string];

export interface NewUser {
  username: string;
  password: string;
  role?: string[];
  permission?: string[];
}

/** The app's classes are known here only by their names. */
interface Finders {
  create(values: object): Promise<Domain>;
  findBy(where: object): Promise<Domain | null>;
}

function classNamed(name: string): Finders {
  if (!entityNamed(name)) throw new UserError(`the class ${name} is missing`);
  return entityNamed(name).type as unknown as Finders;
}

/** `create-user`, for the command line and the packaged server alike. The app must be running. */
export async function createUser(
  [userClass, roleClass]: AccountClasses,
  { username, password, role = [], permission = [] }: NewUser,
  environment: string,
  warn: (message: string) => void,
): Promise<void> {
  const [User, Role] = [classNamed(userClass), classNamed(roleClass)];
  const emptyRoles: string[] = [];
  await withTransaction(async () => {
    const roles: Domain[] = [];
    for (const name of new Set(role)) {
      const found = await Role.findBy({ name });
      if (!found && name !== "admin") emptyRoles.push(name);
      roles.push(
        found ?? (await Role.create({ name, permissions: name === "admin" ? ["*"] : [] })),
      );
    }
    await User.create({ username, password, roles, permissions: permission });
  }).catch((error: unknown) => {
    throw error instanceof ValidationError
      ? new UserError(error.errors.map(({ message }) => ({ message })))
      : error;
  });
  for (const name of emptyRoles) warn(`the role ${name} is new, and holds no permission yet`);
  console.log(`Created the user ${username} in ${environment}.`);
}
