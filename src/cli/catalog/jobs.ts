import { WRITES, type CommandSpec } from "../command.js";

const load: CommandSpec["load"] = () => import("../commands/jobs.js");

export const JOBS: CommandSpec[] = [
  {
    name: "create-job",
    arguments: "[name] [arguments...]",
    summary: "create work that runs later or on a schedule, and its test",
    details:
      "An argument is name:type, where the type is string, Int, number, boolean or string[]. Add ? for an optional one.",
    options: [
      ["--cron <schedule>", "run it on a schedule: minute, hour, day, month and weekday"],
      ["--time-zone <zone>", "the zone of the schedule (default: UTC)"],
      ["--no-install", "do not run npm install"],
      ...WRITES,
    ],
    examples: [
      "create-job SendReminder invoiceId:Int",
      "create-job FlagOverdue --cron '0 2 * * *' --time-zone Europe/Berlin",
    ],
    load: () => import("../commands/create-job.js"),
  },
  {
    name: "list-jobs",
    summary: "list the jobs that are waiting, scheduled or failed",
    options: [
      ["--failed", "only those that have used up their attempts"],
      ["--json", "as JSON, with each error's stack"],
    ],
    examples: ["prod list-jobs --failed"],
    load,
  },
  {
    name: "retry-jobs",
    arguments: "[ids...]",
    summary: "queue failed jobs again",
    options: [["--all", "every job that has used up its attempts"]],
    examples: ["prod retry-jobs --all"],
    load,
  },
  {
    name: "discard-jobs",
    arguments: "[ids...]",
    summary: "delete failed jobs",
    options: [["--all", "every job that has used up its attempts"]],
    examples: ["discard-jobs --all"],
    load,
  },
];
