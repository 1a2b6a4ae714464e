import type { Diagnostics } from "./diagnostics.js";
import { classNamed, isCollection, isInForm, isReference, isScope, isUpload } from "./members.js";
import type { Collection, DomainClass, Member, Model } from "./types.js";

type InlineCollection = Collection & { constraints: { widget: "inline" } };

/** Whether the members of a collection are edited as rows of their owner's form. */
export function isInline(member: Member): member is InlineCollection {
  return isCollection(member) && member.constraints.widget === "inline";
}

/** Whether the owner's form has rows for the member. */
export function hasRowsInForm(member: Member): member is InlineCollection {
  const { display, bindable } = member.constraints;
  const isHidden = display === false || display === "NONE" || display === "OUTPUT_ONLY";
  return isInline(member) && !isHidden && bindable !== false;
}

/** The fields of one row. Its owner is the form's record, and its scope is filled in. */
export function rowInputs(model: Model, { target, inverse }: Collection): Member[] {
  return classNamed(model, target).members.filter(
    (each) => isInForm(each) && each.name !== inverse && !isScope(each) && !isCollection(each),
  );
}

/** Whether its records are reached only as rows of their owner's form, so that it needs no pages. */
export function isOnlyInline({ classes }: Model, { name, members }: DomainClass): boolean {
  const leadingHere = classes
    .flatMap((each) => each.members)
    .filter((member) => "target" in member && member.target === name);
  // A row shows no collection, and a download needs a controller.
  const fitsInRow = !members.some((member) => isCollection(member) || isUpload(member));
  return fitsInRow && leadingHere.length > 0 && leadingHere.every(hasRowsInForm);
}

/** Removing a row deletes it, which only an owner may do. */
export function checkInline(model: Model, owner: DomainClass, problems: Diagnostics): void {
  for (const member of owner.members) {
    const { name, location, constraints, declaredIn } = member;
    if (constraints.widget === undefined || declaredIn !== owner.name) continue;
    if (!isCollection(member)) {
      if (constraints.widget === "inline")
        problems.add(location, `${name} cannot be inline, since it is not a collection`);
    } else if (constraints.widget !== "inline") {
      problems.add(location, `the only widget for a collection such as ${name} is "inline"`);
    } else {
      const references = classNamed(model, member.target).members.filter(isReference);
      const end = references.find((each) => each.name === member.inverse);
      if (end?.owned) continue;
      const message = `${name} cannot be inline, since ${owner.name} does not own its members`;
      const hint = `Declare in ${member.target}: ${end?.name ?? "owner"}!: BelongsTo<${owner.name}>;`;
      problems.add(location, message, hint);
    }
  }
}
