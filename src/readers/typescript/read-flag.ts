import type { FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { nameOf } from "./source-file.js";
import type { Sources } from "./sources.js";

/**
 * What the class itself says in a flag such as `static auditable = true`, if anything. A class may
 * keep another value of its own as `searchable`, since it can be searched all the same.
 */
export function readFlag(
  sources: Sources,
  { source, node }: FoundClass,
  name: "auditable" | "searchable",
): boolean | undefined {
  for (const member of node.body.body) {
    if (member.type !== "PropertyDefinition" || !member.static || !member.value) continue;
    if (nameOf(member.key) !== name) continue;
    const value = evaluate(sources, source, member.value);
    if (typeof value === "boolean") return value;
    if (name === "searchable") continue;
    const hint = `Write: static ${name} = true;`;
    sources.problems.add(source.locate(member), `${name} must be true or false`, hint);
  }
  return undefined;
}
