import { buffer } from "node:stream/consumers";
import { securityClasses } from "../../generators/security.js";
import { withRunningApp } from "../../launcher/load.js";
import { UserError, UsageError } from "../../model/diagnostics.js";
import { decodeText } from "../../readers/text.js";
import { withTransaction } from "../../runtime/database/connection.js";
import type { Domain } from "../../runtime/records/domain.js";
import { entityNamed } from "../../runtime/records/entity.js";
import { ValidationError } from "../../runtime/records/errors.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { askSecret, isInteractive, required } from "../prompts.js";
import { warn } from "../reporter.js";

interface Options {
  role?: string[];
  permission?: string[];
  passwordStdin?: boolean;
}

/** The app's classes are known here only by their names. */
interface Finders {
  create(values: object): Promise<Domain>;
  findBy(where: object): Promise<Domain | null>;
}

async function readPassword({ passwordStdin }: Options): Promise<string> {
  if (passwordStdin) return decodeText(await buffer(process.stdin)).text.replace(/\n$/, "");
  if (!isInteractive())
    throw new UsageError(
      "there is no terminal to ask for the password",
      "Pipe it in, with --password-stdin.",
    );
  const password = await askSecret("Password:");
  if ((await askSecret("The same again:")) !== password)
    throw new UserError("the passwords differ; nothing was stored");
  return password;
}

export const run: Action<Options> = async ({ args, options, environment = "development" }) => {
  const app = openApp();
  const { security } = app.settings;
  if (!security)
    throw new UserError("this app has no users", "Add them: sangreal security-quick-start");
  const username = (
    await required(args[0], "the user's name", "create-user ada --role admin")
  ).trim();
  const password = await readPassword(options);
  if (password === "") throw new UserError("the password is empty");

  await withRunningApp(app, environment, [], async () => {
    const [User, Role] = securityClasses(security).map((name) => {
      if (!entityNamed(name)) throw new UserError(`the class ${name} is missing`);
      return entityNamed(name).type as unknown as Finders;
    }) as [Finders, Finders];
    const emptyRoles: string[] = [];
    await withTransaction(async () => {
      const roles: Domain[] = [];
      for (const name of options.role ?? []) {
        const found = await Role.findBy({ name });
        if (!found && name !== "admin") emptyRoles.push(name);
        roles.push(
          found ?? (await Role.create({ name, permissions: name === "admin" ? ["*"] : [] })),
        );
      }
      await User.create({ username, password, roles, permissions: options.permission ?? [] });
    }).catch((error: unknown) => {
      throw error instanceof ValidationError
        ? new UserError(error.errors.map(({ message }) => ({ message })))
        : error;
    });
    for (const name of emptyRoles) warn(`the role ${name} is new, and holds no permission yet`);
    console.log(`Created the user ${username} in ${environment}.`);
  });
};
