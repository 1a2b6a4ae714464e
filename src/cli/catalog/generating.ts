import { CHECK, DRY_RUN, WRITES, type Action, type CommandSpec } from "../command.js";

function generate(what: string, summary: string, ...examples: string[]): CommandSpec {
  return {
    name: `generate-${what}`,
    arguments: "[classes...]",
    summary,
    details:
      "Name classes, or '*' for all. Run it again after any change: your edits are merged, not lost.",
    options: [
      ["--exclude <classes>", "not these; use commas or repeat for more", { repeatable: true }],
      ...WRITES,
      CHECK,
    ],
    examples: [`generate-${what} Race`, ...examples],
    load: () => import("../commands/generate.js"),
  };
}

function watchable(spec: CommandSpec): CommandSpec {
  const run: Action = async (invocation) => {
    const isWatching = "watch" in (invocation.options as object);
    const command = await (isWatching ? import("../commands/watch.js") : spec.load());
    return command.run(invocation);
  };
  return {
    ...spec,
    options: [
      ...(spec.options ?? []),
      ["--watch", "again whenever a class or a template is saved"],
    ],
    examples: [...spec.examples, `${spec.name} '*' --watch`],
    load: async () => ({ run }),
  };
}

export const GENERATING: CommandSpec[] = [
  watchable(
    generate("all", "generate a controller, service, views and tests", "generate-all '*' --check"),
  ),
  generate("controller", "generate the controller"),
  generate("service", "generate the service"),
  generate("views", "generate the views"),
  generate("tests", "generate the fixture and the tests"),
  {
    name: "destroy",
    arguments: "[names...]",
    summary: "remove what was generated for a class, or by a generator",
    details: "The domain class and the data are never removed.",
    options: [
      DRY_RUN,
      ["--force", "remove edited files too, keeping a backup"],
      [
        "--conflict <side>",
        "mine keeps edited files; theirs removes them",
        { choices: ["mine", "theirs"] },
      ],
    ],
    examples: ["destroy Race"],
    load: () => import("../commands/destroy.js"),
  },
  {
    name: "describe",
    arguments: "[classes...]",
    summary: "print the domain model as it is read",
    options: [
      ["--json", "as JSON"],
      ["--diagram", "as a Mermaid class diagram"],
      ["--template-data", "the variables and helpers that templates see for one class"],
    ],
    examples: ["describe", "describe Race --template-data"],
    load: () => import("../commands/describe.js"),
  },
];
