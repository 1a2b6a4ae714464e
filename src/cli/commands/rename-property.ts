import { UsageError, UserError } from "../../model/diagnostics.js";
import { columnsOf, withSubclasses } from "../../model/members.js";
import { sqlName } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";
import type { Member, Model } from "../../model/types.js";
import { parseFields } from "../../readers/field-arguments.js";
import { findClass } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { membersByClass } from "../renaming/declared-paths.js";
import { runRename } from "../renaming/index.js";
import { PropertyRename } from "../renaming/property.js";

const EXAMPLE = "rename-property Race city town";

export const run: Action<WriteOptions> = async ({ args, options }) => {
  const typed = await required(args[0], "the class", EXAMPLE);
  const from = await required(args[1], "the property", EXAMPLE);
  const to = await required(args[2], "the new name", EXAMPLE);
  if (parseFields([`${to}:string`], [])[0]?.name !== to || to === from)
    throw new UsageError(`${from} cannot be renamed to ${to}`, `For example: sangreal ${EXAMPLE}`);

  await runRename(options, (model, isMessage) => {
    const classes = membersByClass(model);
    const owner = classes.has(typed) ? typed : findClass(model, typed).name;
    const memberIn = (within: Model, name: string): Member => {
      const members = membersByClass(within).get(owner) ?? [];
      const found = members.find((each) => each.name === name);
      if (found) return found;
      const hint = from.includes(".")
        ? "Name the embedded class, as in: sangreal rename-property Address city town"
        : suggest(
            from,
            members.map((each) => each.name),
          );
      throw new UserError(`${owner} has no stored property ${from}`, hint);
    };
    const isDoneByHand = !classes.get(owner)?.some(({ name }) => name === from);
    if (!isDoneByHand) refuseIfTaken(model, owner, memberIn(model, from), to);
    if (!isDoneByHand) refuseIfViewColumn(model, owner, memberIn(model, from));
    return {
      undo: isDoneByHand
        ? new PropertyRename(model, memberIn(model, to), from, isMessage)
        : undefined,
      renameIn: (state) =>
        new PropertyRename(state.model, memberIn(state.model, from), to, isMessage),
    };
  });
};

function refuseIfTaken(model: Model, owner: string, renamed: Member, to: string): void {
  const isEmbedded = renamed.path !== renamed.name;
  const holders = isEmbedded
    ? [{ name: owner, members: membersByClass(model).get(owner) ?? [], transients: [] }]
    : withSubclasses(model, renamed.declaredIn);
  for (const { name, members, transients } of holders) {
    if (![...members.map((each) => each.name), ...transients].includes(to)) continue;
    const { location } = members.find((each) => each.name === to) ?? renamed;
    throw new UserError([{ location, message: `${name} already has ${to}` }]);
  }
}

/** A view is not ours to alter, so its column has to keep its name. */
function refuseIfViewColumn({ classes }: Model, owner: string, member: Member): void {
  const { name, location } = member;
  const [column] = columnsOf(member);
  const spec = classes.find((each) => each.name === owner);
  const isNamedAfterIt = column === sqlName(name) || column === `${sqlName(name)}_id`;
  if (!spec?.isView || !isNamedAfterIt) return;
  const hint = `Rename it by hand, and add to the mapping under its new name: { column: "${column}" }`;
  throw new UserError([
    { location, message: `${name} names a column of the view ${spec.table}`, hint },
  ]);
}
