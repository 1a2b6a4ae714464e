import type { Node } from "typescript/ast";
import { memberAt } from "../../model/members.js";
import type { Member, Model } from "../../model/types.js";
import type { Mention, Program } from "./compiler.js";

/** The members of a domain class or of an embedded one, by the name of each class. */
export function membersByClass(model: Model): Map<string, readonly Member[]> {
  const found = new Map<string, readonly Member[]>();
  const add = (name: string, members: readonly Member[]): void => {
    found.set(name, members);
    for (const member of members)
      if (member.kind === "embedded") add(member.target, member.members);
  };
  for (const { name, members } of model.classes) add(name, members);
  return found;
}

/** The member that each step of a path such as `race.venue.city` names, as far as there is one. */
export function stepsOf(
  classes: Map<string, readonly Member[]>,
  start: string,
  path: string,
): (Member | undefined)[] {
  let members = classes.get(start) ?? [];
  return path.split(".").map((name) => {
    const member = memberAt(members, name);
    members = (member && member.kind !== "value" && classes.get(member.target)) || [];
    return member;
  });
}

/** What the statics of a class name a property with. `*` is any key, and `=` marks a value rather than a key. */
const FROM_THE_CLASS =
  /^(constraints\/(\*|\*\/unique=)|mapping\/(\*|sort=|sort\/\*|id\/(name|composite)=)|mappedBy\/\*|scopedBy=)$/;
const FROM_THE_TARGET = /^(mappedBy\/\*=|mapping\/\*\/sort=)$/;
const CLASS_OPTIONS =
  /^(table|id|version|autoTimestamp|tablePerHierarchy|sort|order|discriminator)$/;

/**
 * The class from which a path starts, if the node is one in `constraints`, `mapping`, `mappedBy` or
 * `scopedBy`. The compiler cannot tell: most of these are plain strings to it.
 */
export function startOfDeclaredPath(
  program: Program,
  classes: Map<string, readonly Member[]>,
  node: Mention,
): string | undefined {
  const { is } = program;
  const isKey = program.isKey(node);
  if (!isKey && is.isIdentifier(node)) return undefined;
  const keys: string[] = [];
  let outer: Node = node.parent;
  for (; !is.isPropertyDeclaration(outer); outer = outer.parent) {
    if (is.isPropertyAssignment(outer) || is.isShorthandPropertyAssignment(outer))
      keys.unshift(outer.name.getText().replace(/["']/g, ""));
    else if (
      !is.isObjectLiteralExpression(outer) &&
      !is.isArrayLiteralExpression(outer) &&
      !is.isAsExpression(outer) &&
      !is.isSatisfiesExpression(outer)
    )
      return undefined;
  }
  const owner = is.isClassDeclaration(outer.parent) ? outer.parent.name?.text : undefined;
  if (!owner) return undefined;
  const [declaration, first = ""] = [outer.name.getText(), keys[0]];
  const isOption = declaration === "mapping" && CLASS_OPTIONS.test(first);
  const steps = keys.map((key, depth) => {
    const isName = depth === 0 ? !isOption : isOption && first === "sort";
    return isName ? "*" : key;
  });
  const place = [declaration, ...steps].join("/") + (isKey ? "" : "=");
  if (FROM_THE_CLASS.test(place)) return owner;
  const [member] = stepsOf(classes, owner, first);
  return FROM_THE_TARGET.test(place) && member?.kind !== "value" ? member?.target : undefined;
}
