import { DATABASES } from "../../model/databases.js";
import { DRY_RUN, type CommandSpec, type OptionSpec } from "../command.js";

export const LISTENING: OptionSpec[] = [
  ["--port <port>", "the port (default: PORT, or 8080)"],
  ["--host <host>", "the address (default: HOST, or 127.0.0.1)"],
];

export const DEPLOYING: CommandSpec[] = [
  {
    name: "create-migration",
    aliases: ["dbm-gorm-diff", "dbm-generate-gorm-changelog"],
    arguments: "[name]",
    summary: "write a migration for what has changed in the classes",
    options: [
      [
        "--rename <old=new>",
        "a renamed class, property or value; repeat for more",
        { repeatable: true },
      ],
      [
        "--fill <property=value>",
        "what existing rows get in a required column; repeat for more",
        { repeatable: true },
      ],
      ["--allow-data-loss", "drop the tables and columns that are gone"],
      ["--merge", "join the lines of migrations that a git merge brought together"],
      ["--empty", "write one with no steps, to fill in by hand"],
      ["--check", "write nothing; exit 1 if a migration is needed"],
      DRY_RUN,
      ["--force", "accepted, and changes nothing: no migration is ever replaced"],
    ],
    examples: [
      "create-migration",
      "create-migration towns --rename Race.city=town --fill Race.country=US",
      "create-migration --rename Ticket.state:closed=done",
      "create-migration --merge",
    ],
    load: () => import("../commands/create-migration.js"),
  },
  {
    name: "migrate",
    aliases: [
      "dbm-update",
      "dbm-status",
      "dbm-rollback",
      "dbm-rollback-count",
      "dbm-changelog-sync",
    ],
    arguments: "[count]",
    summary: "apply the migrations that are pending",
    details:
      "Development keeps its schema with dbCreate update, so this is mostly run as prod migrate. The Grails names dbm-status, dbm-rollback, dbm-rollback-count and dbm-changelog-sync (--fake) imply their option.",
    options: [
      ["--status", "list them, and change nothing"],
      ["--rollback", "undo the latest, or the latest count"],
      ["--allow-data-loss", "let a rollback drop tables that have rows"],
      ["--fake", "only record the change, for a database that already has it"],
      ["--dry-run", "the same as --status"],
    ],
    examples: ["prod migrate", "migrate --status"],
    load: () => import("../commands/migrate.js"),
  },
  {
    name: "schema-export",
    summary: "print the SQL that creates the tables",
    options: [
      [
        "--database <database>",
        "the default is DATABASE_URL's, or the app's",
        { choices: Object.keys(DATABASES) },
      ],
    ],
    examples: ["schema-export --database postgres"],
    load: () => import("../commands/schema-export.js"),
  },
  {
    name: "package",
    aliases: ["war"],
    summary: "write dist/, which runs with nothing but Node",
    examples: ["package"],
    load: () => import("../commands/package.js"),
  },
  {
    name: "run-war",
    summary: "package the application and run that, in production unless told otherwise",
    options: LISTENING,
    examples: ["run-war", "dev run-war"],
    load: () => import("../commands/package.js"),
  },
];
