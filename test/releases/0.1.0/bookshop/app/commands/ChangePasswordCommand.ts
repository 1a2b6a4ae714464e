import { Command, type Constraints } from "sangreal";

export class ChangePasswordCommand extends Command {
  currentPassword!: string;
  password!: string;
  confirmation!: string;

  static constraints: Constraints<ChangePasswordCommand> = {
    currentPassword: { password: true },
    password: { password: true, minSize: 8 },
    confirmation: {
      password: true,
      validator: (text, form) => text === form.password || "mismatch",
    },
  };
}
