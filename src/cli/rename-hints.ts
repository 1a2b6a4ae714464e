import { flatten, isInForm, isScope, memberAt } from "../model/members.js";
import type { DomainClass, Model } from "../model/types.js";
import type { Tools } from "../workspace/changes.js";
import { orphansOf } from "./staleness.js";

/** The properties that were in a class's form when it was last generated, as its form or its JSON test lists them. */
function generatedPaths({ ledger }: Tools, owner: string): string[] {
  const textOf = (ending: string): string | undefined =>
    [...ledger.entriesOf(owner)].find(([path]) => path.endsWith(ending))?.[1].text;
  const inForm = textOf("/form.tsx")?.match(/(?<=\sname=")[^"]+/g);
  const editable = /const editable = \[([^\]]*)/.exec(textOf(".api.test.ts") ?? "")?.[1];
  return [...new Set(inForm ?? editable?.match(/[\p{L}\p{N}_$.]+/gu))];
}

function currentPaths({ members }: DomainClass): string[] {
  return flatten(members)
    .filter((member) => isInForm(member) && !isScope(member))
    .map(({ path }) => path);
}

/** The new class that has most of the properties that a vanished one had. */
function successorOf(orphan: string, { classes }: Model, tools: Tools): string | undefined {
  const had = generatedPaths(tools, orphan);
  const likeness = (each: DomainClass): number =>
    had.filter((path) => memberAt(each.members, path)).length;
  return classes
    .filter((each) => !each.abstract && likeness(each) > had.length / 2)
    .filter(
      (each) =>
        !tools.ledger.owners.includes(each.name) ||
        String(generatedPaths(tools, each.name)) === String(had),
    )
    .sort((a, b) => likeness(b) - likeness(a))[0]?.name;
}

/** Properties that went while as many came, paired in order. */
function propertyRenames(owner: DomainClass, tools: Tools): string[] {
  const had = generatedPaths(tools, owner.name);
  const gone = had.filter(
    (path) => !memberAt(owner.members, path) && !owner.transients.includes(path),
  );
  if (gone.length === 0) return [];
  const texts = [...tools.ledger.entriesOf(owner.name).values()].map(({ text }) => text);
  const added = currentPaths(owner).filter(
    (path) => !texts.some((text) => text.includes(`"${path}"`)),
  );
  if (added.length !== gone.length) return [];
  return gone.flatMap((path, index) => {
    const [old, next] = [path.split("."), added[index]?.split(".") ?? []];
    const step = old.findIndex((name, depth) => name !== next[depth]);
    const holder = memberAt(owner.members, next.slice(0, step).join("."));
    const member = memberAt(owner.members, next.slice(0, step + 1).join("."));
    if (!member || old.length !== next.length) return [];
    const name = holder?.kind === "embedded" ? holder.target : member.declaredIn;
    return `if ${name}.${old[step]} was renamed, let code, messages and data follow: sangreal rename-property ${name} ${old[step]} ${member.name}`;
  });
}

/** Warnings about what seems to have been renamed or removed by hand. Asked before anything is written. */
export function renameHints(model: Model, tools: Tools, owners = model.classes): string[] {
  const orphans = orphansOf(tools, model);
  const properties = owners.flatMap((owner) => propertyRenames(owner, tools));
  const classes = orphans.flatMap((orphan) => {
    const successor = successorOf(orphan, model, tools);
    return successor
      ? `if ${orphan} was renamed, keep its edits and data: sangreal rename-class ${orphan} ${successor}`
      : [];
  });
  const leftovers = `files remain that were generated for ${orphans.join(", ")}, no longer among the classes. Remove them: sangreal destroy ${orphans.join(" ")}`;
  return [...new Set(properties), ...classes, ...(orphans.length > 0 ? [leftovers] : [])];
}
