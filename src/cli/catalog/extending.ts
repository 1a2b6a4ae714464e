import { CHECK, DRY_RUN, WRITES, type CommandSpec, type OptionSpec } from "../command.js";

const NO_INSTALL: OptionSpec = ["--no-install", "do not run npm install"];

export const EXTENDING: CommandSpec[] = [
  {
    name: "install-templates",
    arguments: "[names...]",
    summary: "copy templates into templates/, where they take priority",
    details:
      "Name templates or groups, or nothing for all. Run it again to merge later changes into your copies.",
    options: [["--class <class>", "override them for one class only"], ...WRITES],
    examples: [
      "install-templates scaffolding/views",
      "install-templates partials/input/default --class Race",
    ],
    load: () => import("../commands/install-templates.js"),
  },
  {
    name: "list-templates",
    arguments: "[names...]",
    summary: "list the templates, and which copy of each is in force",
    examples: ["list-templates", "list-templates partials"],
    load: () => import("../commands/list-templates.js"),
  },
  {
    name: "create-generator",
    arguments: "[name]",
    summary: "create a command of the app's own",
    options: WRITES,
    examples: ["create-generator data-dictionary"],
    load: () => import("../commands/create-generator.js"),
  },
  {
    name: "install-plugin",
    arguments: "[package]",
    summary: "install an npm package of templates and generators",
    options: [DRY_RUN, ["--force", "accepted, and changes nothing"]],
    examples: ["install-plugin ../house-style"],
    load: () => import("../commands/install-plugin.js"),
  },
  {
    name: "list-plugins",
    summary: "list the app's plugins",
    examples: ["list-plugins"],
    load: () => import("../commands/list-plugins.js"),
  },
  {
    name: "upgrade",
    summary: "move the app to this copy of Sangreal, and merge changes to its skeleton",
    options: [
      ["--templates <dir|package>", "take the team's templates from here from now on"],
      NO_INSTALL,
      ...WRITES,
      CHECK,
    ],
    examples: ["upgrade --dry-run"],
    load: () => import("../commands/upgrade.js"),
  },
];
