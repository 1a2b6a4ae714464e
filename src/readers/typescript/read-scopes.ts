import type { ClassElement } from "oxc-parser";
import { Computed, FunctionValue, type ClassDeclaration } from "../../model/declarations.js";
import { topOf } from "../../model/members.js";
import type { FoundClass } from "./class-finder.js";
import { evaluate } from "./evaluate.js";
import { nameOf, walk } from "./source-file.js";
import type { Sources } from "./sources.js";

type Scopes = Pick<ClassDeclaration, "scopedBy" | "hasScope">;
type Mistake = [message: string, hint: string];

const SCOPE_EXAMPLE = "For example: static scope: Scope<Post> = () => ({ published: true });";
const LIKE_SCOPED_BY = /^scoped?_?(by|to)$|^scoped$/i;
const LIKE_SCOPE = /^(Scope|scop|scopes|scoped|scpoe|socpe|defaultScope)$/;

/** A class's own `scopedBy` and `scope`. What only looks like one is refused, as it would leave every row open. */
export function readScopes(sources: Sources, { source, node }: FoundClass): Scopes {
  const scopes: Scopes = {};
  for (const member of node.body.body) {
    const name = ("key" in member && nameOf(member.key)) || "";
    if (!/^s[co]|scope/i.test(name) && member.type !== "StaticBlock") continue;
    const location = source.locate(member);
    const isField = member.type === "PropertyDefinition";
    const value = isField && member.value ? evaluate(sources, source, member.value) : undefined;
    // A class may keep a text of its own under this name, unless it reads as a slip for scopedBy.
    if (name === "scope" && typeof value === "string" && !namesField(node, topOf(value))) continue;
    const mistake = mistakeIn(member, name, value);
    if (mistake) sources.problems.add(location, ...mistake);
    else if (!("static" in member && member.static)) continue;
    else if (name === "scopedBy" && isField) scopes.scopedBy = { value, location };
    else if (name === "scope") scopes.hasScope = true;
  }
  return scopes;
}

function namesField(node: FoundClass["node"], name: string): boolean {
  return node.body.body.some(
    (each) => each.type === "PropertyDefinition" && !each.static && nameOf(each.key) === name,
  );
}

function mistakeIn(member: ClassElement, name: string, value: unknown): Mistake | undefined {
  const isText = typeof value === "string";
  const asScopedBy = `Write: static scopedBy = ${isText ? JSON.stringify(value) : '"…"'};`;
  if (hidesScopedBy(member))
    return ["scopedBy is read without being run, so it must be a plain field", asScopedBy];
  if (member.type !== "PropertyDefinition" && member.type !== "MethodDefinition") return undefined;
  if (!member.static) {
    if (/^scoped?By$/.test(name) && isText) return [`${name} must be static`, asScopedBy];
    const isRule = name === "scope" && (value instanceof FunctionValue || takesSubject(member));
    return isRule ? ["scope must be static", SCOPE_EXAMPLE] : undefined;
  }
  if (name === "scopedBy") return undefined;
  if (name === "scope") {
    const mayBeFunction = member.type === "MethodDefinition" || value instanceof Computed;
    if (mayBeFunction) return undefined;
    return ["static scope must be a function", isText ? asScopedBy : SCOPE_EXAMPLE];
  }
  const meant = meantBy(name, value, takesSubject(member));
  return meant ? [`"static ${name}" has no effect`, `Did you mean ${meant}?`] : undefined;
}

function meantBy(name: string, value: unknown, isRule: boolean): string | undefined {
  if (typeof value === "string") return LIKE_SCOPED_BY.test(name) ? "scopedBy" : undefined;
  return (isRule || value instanceof FunctionValue) && LIKE_SCOPE.test(name) ? "scope" : undefined;
}

function hidesScopedBy(member: ClassElement): boolean {
  if (member.type === "AccessorProperty") return member.static && nameOf(member.key) === "scopedBy";
  let isAssigned = false;
  if (member.type === "StaticBlock") {
    walk(member, (node) => {
      if (node.type === "AssignmentExpression" && node.left.type === "MemberExpression")
        isAssigned ||= nameOf(node.left.property) === "scopedBy";
    });
  }
  return isAssigned;
}

function takesSubject(member: ClassElement): boolean {
  return (
    member.type === "MethodDefinition" &&
    member.value.params.some((each) => each.type === "Identifier" && each.name === "subject")
  );
}
