// Writes docs/commands.md from the commands' own help. A test fails when the two differ.
import { writeFileSync } from "node:fs";
import { CATALOG } from "../dist/cli/catalog/index.js";
import { createProgram } from "../dist/cli/program.js";

const INTRODUCTION = `# Commands

Commands work from any folder inside an app. \`dev\`, \`test\` or \`prod\` before a command, \`--env NAME\` or \`APP_ENV\`
chooses the environment. On a terminal, a missing argument is asked for; anywhere else, nothing waits for input.

The exit code is 0 when done, 1 when refused or failed, and 2 for wrong usage. Errors go to stderr, with a stack
trace only under \`--verbose\`. Colour is off when \`NO_COLOR\` is set.
`;

function helpOf(command) {
  let text = "";
  command
    .configureOutput({
      writeOut: (part) => (text += part),
      getOutHelpWidth: () => 100,
      getOutHasColors: () => false,
    })
    .outputHelp();
  return text.replace(/ {2}-h, --help.*\n/, "").replace("Options:\n\n", "");
}

export function commandReference() {
  const { commands } = createProgram(CATALOG, () => {});
  const sections = Object.entries(CATALOG).flatMap(([group, specs]) => [
    `## ${group.replace(":", "")}\n`,
    ...specs.map(
      ({ name }) =>
        `### ${name}\n\n\`\`\`text\n${helpOf(commands.find((each) => each.name() === name))}\`\`\`\n`,
    ),
  ]);
  return [INTRODUCTION, ...sections].join("\n");
}

if (process.argv[1] === import.meta.filename)
  writeFileSync(new URL("../docs/commands.md", import.meta.url), commandReference());
