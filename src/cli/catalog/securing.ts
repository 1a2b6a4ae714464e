import { WRITES, type CommandSpec } from "../command.js";

export const SECURING: CommandSpec[] = [
  {
    name: "security-quick-start",
    aliases: ["shiro-quick-start"],
    summary: "add login, users, roles and permissions, and close every action",
    options: [
      ["--prefix <prefix>", "name the classes PrefixUser and PrefixRole"],
      ["--signup", "let visitors make their own accounts"],
      ...WRITES,
    ],
    examples: ["security-quick-start", "security-quick-start --prefix Club --signup"],
    load: () => import("../commands/security-quick-start.js"),
  },
  {
    name: "create-user",
    arguments: "[name]",
    summary: "store a user, asking for the password",
    details: "A role that does not exist is created. The role admin then holds every permission.",
    options: [
      ["--role <role>", "a role; repeat for more", { repeatable: true }],
      [
        "--permission <permission>",
        "such as race:show,index; repeat for more",
        { repeatable: true },
      ],
      ["--password-stdin", "read the password from standard input"],
    ],
    examples: [
      "create-user ada --role admin",
      "prod create-user bo --permission 'race:*' --password-stdin < secret.txt",
    ],
    load: () => import("../commands/create-user.js"),
  },
];
