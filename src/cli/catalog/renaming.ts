import { FORCE, WRITES, type CommandSpec } from "../command.js";

const options = WRITES.filter((option) => option !== FORCE);
const details =
  "Code, messages, templates, migrations and the development data follow. What it cannot be sure of is listed.";

export const RENAMING: CommandSpec[] = [
  {
    name: "rename-property",
    arguments: "[class] [property] [new-name]",
    summary: "rename a property throughout the app",
    details,
    options,
    examples: ["rename-property Race city town"],
    load: () => import("../commands/rename-property.js"),
  },
  {
    name: "rename-class",
    arguments: "[class] [new-name]",
    summary: "rename a domain class throughout the app",
    details,
    options,
    examples: ["rename-class Race Contest --dry-run"],
    load: () => import("../commands/rename-class.js"),
  },
];
