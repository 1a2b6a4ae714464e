import Big from "big.js";
import { compileRules } from "../../model/constraints/rules.js";
import { literal, objectKey } from "../../model/literal.js";
import {
  isAutomatic,
  isBindable,
  isDerived,
  memberAt,
  topOf,
  uniqueGroup,
} from "../../model/members.js";
import type { DomainClass, Member, Model, Property } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import { namesOf } from "../identifiers.js";
import { constraintCases, rejectedByValidator, type ConstraintCase } from "./constraint-cases.js";
import { capacityOf, supplierOf } from "./fixture.js";
import { isValid, validSamples } from "./samples.js";

/** The tests of one property. */
export interface PropertyTests {
  name: string;
  cases: ConstraintCase[];
  /** Overrides for the first record, and those that make a second its twin. */
  unique: { title: string; first: string; twin: string } | null;
  /** With no value that it is known to reject, the test checks that the validator is consulted. */
  validator: { rejected: string | null } | null;
  scale: { places: string; given: string; path: string; rounded: string } | null;
}

/** `{ home: { street: value } }` for `home.street`. */
function nested(path: string, value: string): string {
  return path.split(".").reduceRight((inner, name) => `{ ${objectKey(name)}: ${inner} }`, value);
}

function uniqueTest(model: Model, owner: DomainClass, member: Member): PropertyTests["unique"] {
  const group = uniqueGroup(owner, member)?.map((path) => memberAt(owner.members, path) as Member);
  if (!group) return null;
  const supplied: string[] = [];
  for (const each of group) {
    const isLeftOut =
      each.kind === "value" && (isAutomatic(each) || validSamples(each).length === 0);
    if (isLeftOut || (each.optional && each.kind === "value" && !isBindable(owner, each, false)))
      return null;
    if (each.optional && each.kind === "value" && each.constraints.editable === false) return null;
    if (each.kind !== "reference" || !each.optional) continue;
    const supplier = supplierOf(model, each);
    if (!supplier || capacityOf(model, supplier) < 3) return null;
    supplied.push(`${objectKey(each.name)}: await ${namesOf(supplier).fixture}.create()`);
  }
  const scope = group.slice(1).map(({ path }) => path);
  const tops = [...new Set(group.map(({ path }) => topOf(path)))];
  return {
    title: `${member.path} is unique${scope.length > 0 ? ` within ${scope.join(" and ")}` : ""}`,
    first: supplied.length > 0 ? `{ ${supplied.join(", ")} }` : "",
    twin: `{ ${tops.map((name) => `${objectKey(name)}: first.${name}`).join(", ")} }`,
  };
}

function scaleTest(property: Property): PropertyTests["scale"] {
  const { scale: places } = property.constraints;
  const [sample] = validSamples(property);
  if (places === undefined || !sample || (property.type === "number" && places > 8)) return null;
  const type = valueType(property);
  const given = type.parse(
    new Big(`4e-${places + 1}`).plus(String(sample.value)).toFixed(),
    property,
  );
  if (!isValid(property, { scale: compileRules(property).scale }, given)) return null;
  return {
    places: `${places} decimal place${places === 1 ? "" : "s"}`,
    given: nested(property.path, literal(given)),
    path: property.path.replaceAll(".", "?."),
    rounded: literal(sample.value),
  };
}

export function propertyTests(
  model: Model,
  owner: DomainClass,
  members = owner.members,
): PropertyTests[] {
  return members
    .filter(
      (member) =>
        !isAutomatic(member) &&
        !isDerived(member) &&
        !owner.hooks.beforeValidate?.includes(topOf(member.path)),
    )
    .flatMap((member) => {
      const isValue = member.kind === "value";
      const hasRoom = capacityOf(model, owner) > 1 || isValue;
      const own = {
        name: member.path,
        cases: constraintCases(member).map((each) => ({
          ...each,
          title: `${member.path} ${each.title}`,
        })),
        unique: hasRoom ? uniqueTest(model, owner, member) : null,
        validator: member.constraints.validator
          ? { rejected: (isValue && rejectedByValidator(member)) || null }
          : null,
        scale: isValue ? scaleTest(member) : null,
      };
      return [
        own,
        ...(member.kind === "embedded" ? propertyTests(model, owner, member.members) : []),
      ];
    })
    .filter(({ cases, validator }) => cases.length > 0 || validator);
}
