import { checkValue } from "../../model/constraints/checks.js";
import { compileRules, sizeLimits } from "../../model/constraints/rules.js";
import { isInline } from "../../model/inline.js";
import { literal } from "../../model/literal.js";
import {
  classNamed,
  flatten,
  isAutomatic,
  isBindable,
  isInForm,
  isScope,
  isShown,
  isUpload,
  needsValue,
  shownMembers,
  uniqueGroup,
} from "../../model/members.js";
import { otherEndOf } from "../../model/storage.js";
import type { Association, Collection, DomainClass, Member, Model } from "../../model/types.js";
import { INVALID, isScalar, isText, parseText } from "../../model/value-types/index.js";
import type { Subject } from "../class-data.js";
import { namesOf, type ClassNames } from "../identifiers.js";
import { propertyTests, type PropertyTests } from "./domain-tests.js";
import {
  capacityOf,
  fixtureEntries,
  fixturesNeededBy,
  keepsDefault,
  linkedMembers,
  neededTargets,
  supplierOf,
  watchedReferences,
  type FixtureEntry,
} from "./fixture.js";
import { validSamples } from "./samples.js";

interface LinkedFixture {
  name: string;
  /** The fixture of the records that it holds. */
  fixture: string;
  isCollection: boolean;
}

/** What the test templates need, so that they pass for any class without logic of their own. */
export interface TestData {
  fixtureEntries: FixtureEntry[];
  /** The fixtures of other classes that these files may use. */
  imports: { fixture: string; path: string }[];
  properties: PropertyTests[];
  /** The properties that a request can set at any time, and that are stored as sent. */
  editable: string[];
  /** The controls that the form cannot do without. */
  requiredInputs: string[];
  /** False if a required property is out of a request's reach. */
  canCreate: boolean;
  /** True if such a property makes every request to create fail, until the controller sets it. */
  refusesCreate: boolean;
  /** False if the unique constraints leave room for one record only. */
  canHaveTwo: boolean;
  canChange: boolean;
  isVersioned: boolean;
  /** A property and a value, as an expression, that make a request invalid. */
  invalid: { name: string; value: string } | null;
  /** Associations that the fixture leaves empty. */
  links: LinkedFixture[];
  ordered: LinkedFixture[];
  passwords: string[];
  uploads: string[];
  /** The classes whose `static scope` is set aside, as an app without security has nobody who sees all. */
  liftedScopes: ClassNames[];
}

/** Text that the property refuses, whether it comes from a form or as JSON. */
function invalidText(member: Member): string | undefined {
  if (member.kind === "reference") return literal("999999");
  if (member.kind !== "value" || !isScalar(member)) return undefined;
  const rules = compileRules(member);
  if (isText(member) && rules.blank === false && !member.optional && !rules.password) return '""';
  const value = parseText("invalid", member);
  if (value === INVALID || checkValue(member, rules, value).length > 0) return '"invalid"';
  const { most } = sizeLimits(rules);
  return most < 10_000 ? `"x".repeat(${most + 1})` : undefined;
}

function linksOf(
  model: Model,
  owner: DomainClass,
  wanted: (member: Association) => boolean,
  room: number,
): LinkedFixture[] {
  return linkedMembers(model, owner)
    .filter(
      (member) =>
        wanted(member) &&
        !member.constraints.validator &&
        !neededTargets(member) &&
        !watchedReferences(owner).includes(member),
    )
    .flatMap((member) => {
      const supplier = supplierOf(model, member) as DomainClass;
      const fits =
        capacityOf(model, supplier) > room && sizeLimits(compileRules(member)).most >= room;
      return fits
        ? [
            {
              name: member.name,
              fixture: namesOf(supplier).fixture,
              isCollection: member.kind === "collection",
            },
          ]
        : [];
    });
}

/** Whether stored records can be moved into a collection, several at a time. */
function canChangeHands(model: Model, collection: Collection): boolean {
  const otherEnd = otherEndOf(model, collection);
  const target = classNamed(model, collection.target);
  return (
    otherEnd?.kind !== "reference" ||
    !(uniqueGroup(target, otherEnd) ?? target.key.members.includes(otherEnd.name))
  );
}

/** A fixture has no rows to send. */
function needsRows(member: Member): boolean {
  return isInline(member) && sizeLimits(compileRules(member)).least > 0;
}

export function testData({ model, owner }: Subject): TestData {
  // Like a hook, an upload sets the property that keeps its name.
  const fileNames = owner.members.flatMap(({ constraints }) => constraints.fileName ?? []);
  const hooked = [...Object.values(owner.hooks).flat(), ...fileNames];
  const isSettable = (member: Member, stored: boolean): boolean =>
    isBindable(owner, member, stored) &&
    !isScope(member) &&
    (member.kind !== "embedded" || member.members.every((inner) => isSettable(inner, stored)));
  const isFilled = (member: Member): boolean =>
    member.kind === "value"
      ? validSamples(member).length > 0 && !keepsDefault(owner, member)
      : member.kind === "embedded" ||
        (member.kind === "reference" &&
          (!member.optional || watchedReferences(owner).includes(member)));
  const editable = owner.members.filter(
    (each) => isSettable(each, true) && !hooked.includes(each.name) && isFilled(each),
  );
  const isOutOfReach = (member: Member): boolean =>
    !isBindable(owner, member, false)
      ? (needsValue(member) || neededTargets(member) > 0) &&
        !owner.hooks.beforeValidate?.includes(member.name)
      : member.kind === "embedded" && member.members.some(isOutOfReach);
  const refusing = editable.find(invalidText);
  const canHaveTwo = capacityOf(model, owner) > 1;
  const value = refusing && invalidText(refusing);
  return {
    fixtureEntries: fixtureEntries(model, owner),
    imports: fixturesNeededBy(model, owner)
      .map((each) => ({ fixture: namesOf(each).fixture, path: `~/test/fixtures/${each.name}.js` }))
      .sort((a, b) => (a.path < b.path ? -1 : 1)),
    properties: propertyTests(model, owner),
    editable: editable.map(({ name }) => name),
    requiredInputs: flatten(owner.members.filter((each) => needsValue(each) && isInForm(each)))
      .filter((each) => needsValue(each) && isInForm(each) && !isAutomatic(each))
      .map(({ path }) => path),
    canCreate: !owner.members.some((each) => isOutOfReach(each) || needsRows(each)),
    refusesCreate: owner.members.some(
      (each) => !each.optional && !each.computed.bindable && isOutOfReach(each),
    ),
    canHaveTwo,
    canChange: canHaveTwo && editable.length > 0,
    isVersioned: owner.versionColumn !== null,
    invalid: refusing && value ? { name: refusing.name, value } : null,
    links: linksOf(
      model,
      owner,
      (member) => isSettable(member, true) && !hooked.includes(member.name),
      1,
    ),
    ordered: linksOf(
      model,
      owner,
      (member) =>
        member.kind === "collection" &&
        Boolean(member.positionColumn) &&
        canChangeHands(model, member) &&
        isShown(member) &&
        member.constraints.editable !== false,
      2,
    ),
    liftedScopes: model.security
      ? []
      : [owner, ...fixturesNeededBy(model, owner)].filter(({ hasScope }) => hasScope).map(namesOf),
    passwords: editable.filter(({ constraints }) => constraints.password).map(({ name }) => name),
    uploads: shownMembers(editable)
      .filter((each) => isUpload(each) && each.name === each.path)
      .map(({ name }) => name),
  };
}
