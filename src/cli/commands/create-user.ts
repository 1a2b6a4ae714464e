import { securityClasses } from "../../generators/security.js";
import { withRunningApp } from "../../launcher/load.js";
import { UserError } from "../../model/diagnostics.js";
import { createUser } from "../../runtime/commands/create-user.js";
import { readPassword } from "../../runtime/commands/password.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { required } from "../prompts.js";
import { warn } from "../reporter.js";

interface Options {
  tenant?: string;
  email?: string;
  role?: string[];
  permission?: string[];
  passwordStdin?: boolean;
}

export const run: Action<Options> = async ({ args, options, environment = "development" }) => {
  const app = openApp();
  const { security } = app.settings;
  if (!security)
    throw new UserError("this app has no users", "Add them: sangreal security-quick-start");
  const username = (
    await required(args[0], "the user's name", "create-user ada --role admin")
  ).trim();
  const password = await readPassword(options.passwordStdin);
  await withRunningApp(app, environment, [], () =>
    createUser(securityClasses(security), { ...options, username, password }, environment, warn),
  );
};
