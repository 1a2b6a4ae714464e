import type { FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { nameOf } from "./source-file.js";
import type { Sources } from "./sources.js";

/** Whether the class itself says `static auditable = true`. */
export function readAuditable(sources: Sources, { source, node }: FoundClass): boolean {
  return node.body.body.some((member) => {
    if (member.type !== "PropertyDefinition" || !member.static || !member.value) return false;
    if (nameOf(member.key) !== "auditable") return false;
    const value = evaluate(sources, source, member.value);
    if (typeof value === "boolean") return value;
    const hint = "Write: static auditable = true;";
    sources.problems.add(source.locate(member), "auditable must be true or false", hint);
    return false;
  });
}
