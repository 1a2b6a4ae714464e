import type { CommandSpec } from "../command.js";
import { LISTENING } from "./deploying.js";

export const RUNNING: CommandSpec[] = [
  {
    name: "run-app",
    summary: "serve the application, and reload it on change",
    options: LISTENING,
    examples: ["run-app", "prod run-app --port 9000"],
    load: () => import("../commands/run-app.js"),
  },
  {
    name: "test-app",
    arguments: "[names...]",
    summary: "run the tests, or those of some classes",
    options: [
      ["--unit", "only test/unit"],
      ["--integration", "only test/integration"],
    ],
    examples: ["test-app", "test-app Race --unit"],
    load: () => import("../commands/test-app.js"),
  },
  {
    name: "compile",
    summary: "read the classes and type-check the application",
    examples: ["compile"],
    load: () => import("../commands/compile.js"),
  },
];
