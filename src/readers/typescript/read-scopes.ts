import type { ClassElement } from "oxc-parser";
import { Computed, FunctionValue, type ClassDeclaration } from "../../model/declarations.js";
import type { FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { nameOf } from "./source-file.js";
import type { Sources } from "./sources.js";

const SCOPE_EXAMPLE = "For example: static scope: Scope<Post> = () => ({ published: true });";

/** A class's own `scopedBy` and `scope`. What only looks like one is refused, as it would leave every row open. */
export function readScopes(
  sources: Sources,
  { source, node }: FoundClass,
): Pick<ClassDeclaration, "scopedBy" | "hasScope"> {
  const scopes: ReturnType<typeof readScopes> = {};
  for (const member of node.body.body) {
    if (member.type !== "PropertyDefinition" && member.type !== "MethodDefinition") continue;
    const name = nameOf(member.key) ?? "";
    if (!/scope/i.test(name)) continue;
    const location = source.locate(member);
    const isField = member.type === "PropertyDefinition";
    const value = isField && member.value ? evaluate(sources, source, member.value) : undefined;
    const refuse = (message: string, hint: string): void =>
      sources.problems.add(location, message, hint);
    if (!member.static) {
      if (/^scoped?By$/.test(name) && typeof value === "string")
        refuse(`${name} must be static`, `Write: static scopedBy = ${JSON.stringify(value)};`);
      if (name === "scope" && (value instanceof FunctionValue || takesSubject(member)))
        refuse("scope must be static", SCOPE_EXAMPLE);
    } else if (name === "scopedBy" && isField) scopes.scopedBy = { value, location };
    else if (name === "scope") {
      scopes.hasScope = true;
      if (isField && !(value instanceof Computed))
        refuse("static scope must be a function", SCOPE_EXAMPLE);
    } else if (/^(scoped?_?by|scoped|scopes)$/i.test(name) && name !== "scopedBy" && isField) {
      const meant = value instanceof FunctionValue ? "scope" : "scopedBy";
      if (meant === "scope" || typeof value === "string")
        refuse(`"static ${name}" has no effect`, `Did you mean ${meant}?`);
    }
  }
  return scopes;
}

function takesSubject(member: ClassElement): boolean {
  return (
    member.type === "MethodDefinition" &&
    member.value.params.some((each) => each.type === "Identifier" && each.name === "subject")
  );
}
