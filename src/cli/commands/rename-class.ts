import { isReservedController } from "../../generators/identifiers.js";
import { securityClasses } from "../../generators/security.js";
import { UsageError, UserError } from "../../model/diagnostics.js";
import type { DomainClass, Model } from "../../model/types.js";
import { parseClassName } from "../../readers/field-arguments.js";
import { openApp } from "../../workspace/settings.js";
import { findClass } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { ClassRename } from "../renaming/class.js";
import { runRename } from "../renaming/index.js";

const EXAMPLE = "rename-class Race Contest";

/** A domain class, or a plain one that is embedded in them. */
function classesOf({ classes }: Model): Pick<DomainClass, "name" | "location">[] {
  const embedded = classes
    .flatMap(({ members }) => members)
    .flatMap((each) =>
      each.kind === "embedded" ? { name: each.target, location: { file: each.targetFile } } : [],
    );
  return [...classes, ...embedded];
}

export const run: Action<WriteOptions> = async ({ args, options }) => {
  const typed = await required(args[0], "the class", EXAMPLE);
  const wanted = await required(args[1], "the new name", EXAMPLE);
  const [from, to] = [parseClassName(typed).name, parseClassName(wanted).name];
  if (/[./\\]/.test(wanted))
    throw new UsageError("a renamed class stays in its folder", `Give only the name: ${to}`);
  if (from.toLowerCase() === to.toLowerCase())
    throw new UsageError("the new name has to differ by more than case", "Rename it in two steps.");
  if (isReservedController(to))
    throw new UsageError(
      `${to} cannot have pages: the application itself answers /${to.toLowerCase()}`,
    );
  const { settings } = openApp();
  if (settings.security && securityClasses(settings.security).includes(from))
    throw new UserError(`${from} cannot be renamed: security finds it by its name`);

  await runRename(options, (model, isMessage) => {
    const named = (within: Model, name: string): ReturnType<typeof classesOf>[number] | undefined =>
      classesOf(within).find((each) => each.name.toLowerCase() === name.toLowerCase());
    const [old, taken] = [named(model, from), named(model, to)];
    if (old && taken)
      throw new UserError([
        { location: taken.location, message: `there is already a class ${taken.name}` },
      ]);
    if (!old && !taken) findClass(model, typed);
    return {
      undo: taken && new ClassRename(taken, from, isMessage),
      renameIn: (state) =>
        new ClassRename(named(state.model, from) ?? findClass(state.model, typed), to, isMessage),
    };
  });
};
