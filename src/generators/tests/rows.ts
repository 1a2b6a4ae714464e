import { compileRules, sizeLimits } from "../../model/constraints/rules.js";
import { hasRowsInForm, rowInputs } from "../../model/inline.js";
import { classNamed, flatten, isInForm, needsValue } from "../../model/members.js";
import type { Subject } from "../class-data.js";
import { namesOf, type ClassNames } from "../identifiers.js";
import { testData } from "./index.js";

/** What the tests of one inline collection need. */
interface RowTest {
  name: string;
  /** The members' reference to their owner. */
  inverse: string;
  member: ClassNames;
  /** The controls that the first row cannot do without. */
  controls: string[];
  canAdd: boolean;
  canRemove: boolean;
  canHaveTwoOwners: boolean;
}

export interface RowTests {
  collections: RowTest[];
  /** The other classes whose fixtures the tests use. */
  suppliers: ClassNames[];
}

/** Null if the class has no rows that a test can fill. */
export function rowTests(subject: Subject): RowTests | null {
  const { model, owner } = subject;
  const collections = owner.members.filter(hasRowsInForm).flatMap((collection): RowTest[] => {
    const { name, inverse = "", constraints, computed } = collection;
    const target = classNamed(model, collection.target);
    if (target.abstract || computed.bindable || constraints.editable === false) return [];
    const [own, theirs] = [testData(subject), testData({ ...subject, owner: target })];
    if (own.liftedScopes.length + theirs.liftedScopes.length > 0) return [];
    const { least, most } = sizeLimits(compileRules(collection));
    // What a validator wants of the rows is not known.
    const isFree =
      !constraints.validator && !owner.members.some((each) => each.validatorWords?.includes(name));
    const required = flatten(rowInputs(model, collection).filter(needsValue))
      .filter((each) => needsValue(each) && isInForm(each))
      .map(({ path }) => path);
    return [
      {
        name,
        inverse,
        member: namesOf(target),
        controls: [...new Set(["id", ...required])].map((path) => `${name}[0].${path}`),
        canAdd: isFree && theirs.canCreate && least <= 1 && most >= 1,
        canRemove: isFree && least === 0,
        canHaveTwoOwners: own.canHaveTwo,
      },
    ];
  });
  const suppliers = new Map(collections.map(({ member }) => [member.className, member]));
  suppliers.delete(owner.name);
  return collections.length > 0 ? { collections, suppliers: [...suppliers.values()] } : null;
}
