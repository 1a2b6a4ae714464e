import { DRY_RUN, FORCE, WRITES, type CommandSpec } from "../command.js";

export const IMPORTING: CommandSpec[] = [
  {
    name: "import-grails",
    arguments: "[dir]",
    summary: "write domain classes from those of a Grails project",
    details:
      "The project is only read. What cannot be translated is reported, and marked TODO(import).",
    options: [DRY_RUN, FORCE],
    examples: ["import-grails ../old-shop"],
    load: () => import("../commands/import-grails.js"),
  },
  {
    name: "import-database",
    aliases: ["db-reverse-engineer"],
    arguments: "[url]",
    summary: "write domain classes from the tables of a database",
    details:
      "The database is only read. The URL is DATABASE_URL by default. Run it again to merge a changed schema into the classes.",
    options: [
      [
        "--include <tables>",
        "only these, with * as a wildcard; use commas or repeat for more",
        { repeatable: true },
      ],
      ["--exclude <tables>", "not these; repeat likewise", { repeatable: true }],
      ["--schema <name>", "a PostgreSQL schema other than the default"],
      ["--version-is-data <tables>", "their version column is no lock", { repeatable: true }],
      ["--version-is-lock <tables>", "their version column is the lock", { repeatable: true }],
      ...WRITES,
    ],
    examples: [
      "import-database sqlite:../shop.db",
      "import-database postgres://me@localhost/shop --exclude 'audit_*'",
    ],
    load: () => import("../commands/import-database.js"),
  },
  {
    name: "import-data",
    arguments: "[class] [file]",
    summary: "create and update records from a CSV file",
    details: "All rows are saved, or none. A row with an id updates that record.",
    options: [
      ["--dry-run", "check the file and save nothing"],
      [
        "--date-order <order>",
        "whether 03/04/2030 has the day or the month first",
        { choices: ["dmy", "mdy"] },
      ],
      ["--century <year>", "that of years with two digits", { choices: ["1900", "2000"] }],
      ["--decimal <mark>", "the decimal mark", { choices: ["point", "comma"] }],
      ["--encoding <name>", "that of a file that is not Unicode, such as windows-1250"],
      ["--unknown-columns <action>", "what to do with them", { choices: ["refuse", "skip"] }],
    ],
    examples: [
      "import-data Race races.csv --dry-run",
      "prod import-data Race races.csv --date-order dmy",
    ],
    load: () => import("../commands/import-data.js"),
  },
];
