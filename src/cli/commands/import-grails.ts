import { existsSync } from "node:fs";
import { join } from "node:path";
import { readGrails } from "../../readers/grails/index.js";
import { readMessages, withMessages } from "../../readers/grails/messages.js";
import { Project } from "../../readers/grails/project.js";
import { readText } from "../../readers/text.js";
import type { Action, WriteOptions } from "../command.js";
import { importDrafts } from "../importing.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { changingApp } from "../writing.js";

export const run: Action<WriteOptions> = ({ args, options }) =>
  changingApp(async ({ root }, tools) => {
    const project = new Project(
      await required(args[0], "the folder of the Grails project", "import-grails ../old-shop"),
    );
    const drafts = readGrails(project);
    const bundles = [...readMessages(project, drafts.classes)].map(([name, messages]) => {
      const path = `app/i18n/${name}`;
      const { text, clashes } = withMessages(
        existsSync(join(root, path)) ? readText(root, path) : "",
        messages,
      );
      if (clashes.length > 0) {
        drafts.notes.push({
          location: { file: `grails-app/i18n/${name}` },
          message: `the app has its own words for: ${clashes.join(", ")}`,
        });
      }
      return { path, content: text, isEdit: true };
    });
    if (await importDrafts(tools, drafts, options, bundles))
      reportNext("sangreal generate-all '*'", "sangreal test-app");
  });
