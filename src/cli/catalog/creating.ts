import { DATABASES } from "../../model/databases.js";
import { DRY_RUN, FORCE, WRITES, type CommandSpec } from "../command.js";

const FIELDS = `A field is name:type. Add ? for an optional one, or =value for a default.
  Values        string Text Int bigint number Decimal boolean Date LocalDate LocalTime
                Json Bytes string[] enum:A,B,C
  Associations  Person belongsTo:Race hasOne:X hasMany:X orderedMany:X embedded:X`;

function artifact(
  kind: string,
  summary: string,
  example: string,
  more?: Partial<CommandSpec>,
): CommandSpec {
  const name = `create-${kind}`;
  const load: CommandSpec["load"] = () => import("../commands/create-artifact.js");
  return {
    name,
    arguments: "[name]",
    summary,
    options: WRITES,
    examples: [`${name} ${example}`],
    load,
    ...more,
  };
}

export const CREATING: CommandSpec[] = [
  {
    name: "create-app",
    arguments: "[name]",
    summary: "create an application in a new folder",
    options: [
      ["--database <database>", "the default is sqlite", { choices: Object.keys(DATABASES) }],
      ["--profile <profile>", "rest-api leaves the views out", { choices: ["web", "rest-api"] }],
      ["--templates <dir|package>", "start from a team's own templates"],
      ["--inplace", "use the current folder"],
      ["--no-install", "do not run npm install"],
      ["--no-git", "do not run git init"],
      DRY_RUN,
      ["--force", "use a folder that is not empty, keeping a backup of what is replaced"],
    ],
    examples: ["create-app racetrack", "create-app shop --profile rest-api"],
    load: () => import("../commands/create-app.js"),
  },
  {
    name: "create-domain-class",
    arguments: "[name] [fields...]",
    summary: "create a domain class",
    details: FIELDS,
    options: [
      [
        "--scoped-by <path>",
        "the reference, or path of them, to the tenant or user that a row belongs to",
      ],
      DRY_RUN,
      FORCE,
    ],
    examples: [
      "create-domain-class Race name:string startDate:Date distance:Decimal",
      "create-domain-class com.acme.Registration paid:boolean=false 'note:Text?' race:belongsTo:Race",
      "create-domain-class Invoice number:string company:Company --scoped-by company",
    ],
    load: () => import("../commands/create-domain-class.js"),
  },
  {
    name: "add-property",
    arguments: "[class] [fields...]",
    summary: "add properties to a domain class",
    details: FIELDS,
    options: [DRY_RUN, ["--force", "accepted, and changes nothing: no edit is ever replaced"]],
    examples: ["add-property Race 'notes:Text?'"],
    load: () => import("../commands/add-property.js"),
  },
  {
    name: "create-controller",
    arguments: "[name] [actions...]",
    summary: "create a controller, its views and its test",
    options: [
      ["--scaffold <class>", "serve the class's pages and JSON with no generated files"],
      ...WRITES,
    ],
    examples: ["create-controller Report index summary", "create-controller Admin --scaffold Race"],
    load: () => import("../commands/create-controller.js"),
  },
  artifact("service", "create a transactional service", "Billing"),
  artifact("interceptor", "create steps that run before and after actions", "Timing", {
    aliases: ["create-filters"],
  }),
  artifact("taglib", "create a view component", "Footer"),
  artifact("codec", "create a pair of functions that encode and decode text", "Slug"),
  artifact(
    "command",
    "create a validated form object that is not stored",
    "SignUp email:string age:Int",
    { arguments: "[name] [fields...]", details: FIELDS },
  ),
  {
    name: "create-mailer",
    arguments: "[name] [mails...]",
    summary: "create a class that sends mail, with its views",
    options: [...WRITES, ["--no-install", "do not run npm install"]],
    examples: ["create-mailer Invoice sent overdue"],
    load: () => import("../commands/create-mailer.js"),
  },
  artifact("script", "create a script for run-script", "send-reminders"),
  artifact("unit-test", "create a unit test", "Pricing"),
  artifact("integration-test", "create a test that sends requests", "Checkout"),
  artifact("functional-test", "create a browser test and its page object", "Home"),
];
