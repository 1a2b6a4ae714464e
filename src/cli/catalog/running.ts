import type { CommandSpec, OptionSpec } from "../command.js";
import { LISTENING } from "./deploying.js";

const INSPECTING: OptionSpec[] = [
  ["--inspect", "let a debugger attach, on 127.0.0.1"],
  ["--inspect-port <port>", "the debugger's port (default: 9229)"],
];

export const RUNNING: CommandSpec[] = [
  {
    name: "run-app",
    summary: "serve the application, and reload it on change",
    options: [
      ...LISTENING,
      ...INSPECTING,
      ["--generate", "also regenerate when a class or a template is saved"],
    ],
    examples: ["run-app", "run-app --generate", "prod run-app --port 9000"],
    load: () => import("../commands/run-app.js"),
  },
  {
    name: "test-app",
    arguments: "[names...]",
    summary: "run the tests, or those of some classes",
    details: "The results are also written to reports/junit.xml.",
    options: [
      ["--unit", "only test/unit"],
      ["--integration", "only test/integration"],
      ["--functional", "only test/functional, in Chromium"],
      ["--phase <name>", "only that folder of test/; repeat for more", { repeatable: true }],
      ["--watch", "run them again on each change"],
      ["--coverage", "also write reports/coverage"],
      ...INSPECTING,
      ["--inspect-brk", "also wait for the debugger before the first test"],
    ],
    examples: ["test-app", "test-app Race --unit", "test-app --phase smoke"],
    load: () => import("../commands/test-app.js"),
  },
  {
    name: "compile",
    summary: "read the classes and type-check the application",
    options: [
      ["--types-only", "only write the types that tsc and editors need, as npm install does"],
    ],
    examples: ["compile"],
    load: () => import("../commands/compile.js"),
  },
  {
    name: "console",
    summary: "open a REPL with the classes and services loaded",
    examples: ["console", "prod console"],
    load: () => import("../commands/console.js"),
  },
  {
    name: "run-script",
    arguments: "[script] [args...]",
    summary: "run a script with the application started",
    examples: ["run-script send-reminders tomorrow"],
    load: () => import("../commands/run-script.js"),
  },
  {
    name: "generate-data",
    arguments: "[classes...]",
    summary: "add believable rows to the development database",
    details: "It needs @faker-js/faker, and refuses production. With no class, it fills them all.",
    options: [
      ["--count <rows>", "how many of each class (default: 20)"],
      ["--seed <number>", "make the same rows as an earlier run"],
    ],
    examples: ["generate-data", "generate-data Race Runner --count 50"],
    load: () => import("../commands/generate-data.js"),
  },
  {
    name: "url-mappings-report",
    summary: "print the routes, in the order in which they are tried",
    examples: ["url-mappings-report"],
    load: () => import("../commands/url-mappings-report.js"),
  },
  {
    name: "stats",
    summary: "count the application's files and lines",
    examples: ["stats"],
    load: () => import("../commands/stats.js"),
  },
  {
    name: "clean",
    summary: "remove the cache, the package and the reports",
    options: [["--dry-run", "only list them"]],
    examples: ["clean"],
    load: () => import("../commands/clean.js"),
  },
  {
    name: "shell",
    summary: "take commands interactively, as sangreal alone does on a terminal",
    details: "Tab completes. There, run-app keeps running until stop-app or exit.",
    examples: ["shell"],
    load: () => import("../commands/shell.js"),
  },
  {
    name: "completion",
    arguments: "[shell]",
    summary: "print a tab completion script for bash, zsh or fish",
    examples: [
      "completion bash >> ~/.bashrc",
      "completion fish > ~/.config/fish/completions/sangreal.fish",
    ],
    load: () => import("../commands/completion.js"),
  },
];
