import { withRunningApp } from "../../launcher/load.js";
import { importData, importOptions, readCsvFile } from "../../runtime/commands/import-data.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { required } from "../prompts.js";

const EXAMPLE = "import-data Race races.csv";

export const run: Action<Record<string, unknown>> = async ({
  args,
  options: flags,
  environment = "development",
}) => {
  const app = openApp();
  const className = await required(args[0], "the class", EXAMPLE);
  const file = await required(args[1], "the file", EXAMPLE);
  const options = importOptions((name) => flags[name]);
  const bytes = readCsvFile(file);
  await withRunningApp(app, environment, [], () =>
    importData(className, { file, bytes }, options, environment),
  );
};
