import { UsageError } from "../../model/diagnostics.js";
import { readText } from "../../readers/text.js";
import { BUILT_IN } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { required } from "../prompts.js";

const SHELLS = ["bash", "zsh", "fish"];

export const run: Action = async ({ args }) => {
  const shell = await required(args[0], "the shell", "completion bash", SHELLS);
  if (!SHELLS.includes(shell))
    throw new UsageError(
      `there is no completion for ${shell}`,
      `Choose from: ${SHELLS.join(", ")}.`,
    );
  process.stdout.write(readText(BUILT_IN.folder, `cache/completion.${shell}.hbs`));
};
