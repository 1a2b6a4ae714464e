import { WRITES, type CommandSpec } from "../command.js";

export const SECURING: CommandSpec[] = [
  {
    name: "security-quick-start",
    aliases: ["shiro-quick-start"],
    summary: "add login, users, roles and permissions, and close every action",
    options: [
      ["--prefix <prefix>", "name the classes PrefixUser and PrefixRole"],
      ["--signup", "let visitors make their own accounts"],
      ["--email", "add password reset, confirmed addresses and, with tenants, invitations"],
      [
        "--tenant <class>",
        "put users into tenants, such as companies, that see only their own rows",
      ],
      ["--no-install", "do not run npm install for the mail libraries"],
      ...WRITES,
    ],
    examples: [
      "security-quick-start",
      "security-quick-start --prefix Club --signup",
      "security-quick-start --signup --email",
      "security-quick-start --tenant Company --signup",
    ],
    load: () => import("../commands/security-quick-start.js"),
  },
  {
    name: "create-user",
    arguments: "[name]",
    summary: "store a user, asking for the password",
    details: "A role that does not exist is created. The role admin then holds every permission.",
    options: [
      ["--tenant <name>", "the user's tenant, which is made if none has that name"],
      ["--email <address>", "the user's address, which counts as confirmed"],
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
      "create-user cy --tenant Acme --role company-owner",
      "prod create-user bo --permission 'race:*' --password-stdin < secret.txt",
    ],
    load: () => import("../commands/create-user.js"),
  },
];
