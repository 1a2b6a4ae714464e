import { Command, type Constraints } from "sangreal";

export class LoginCommand extends Command {
  username = "";
  password = "";
  rememberMe = false;

  static constraints: Constraints<LoginCommand> = { password: { password: true } };
}
