import { checkPresence, checkValue, type Failure } from "../../../model/constraints/checks.js";
import { sizeLimits, type Rules } from "../../../model/constraints/rules.js";
import { isAutomatic, isUpload } from "../../../model/members.js";
import type { Collection, HasOne, Member, Property, Reference } from "../../../model/types.js";
import { INVALID, valueType } from "../../../model/value-types/index.js";
import { changeOf } from "../associations/collection-changes.js";
import type { Domain } from "../domain.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { NotLoadedError, type FieldError } from "../errors.js";
import { count, membersOf } from "../query/finders.js";
import { runHook } from "../hooks.js";
import { MAX_LOAD_DEPTH, loadMember } from "../associations/include.js";
import { linkOf } from "../associations/links.js";
import { hasChanged } from "../rows.js";
import { fieldsOf, isStored, stateOf, type Fields } from "../state.js";
import type { Errors, Validator, Verdict } from "../constraint-types.js";
import { fieldError } from "../../validation/field-errors.js";
import { breaksUniqueness, resolveStubs } from "./lookups.js";

/** A member together with the record or embedded object that holds it. */
interface Slot {
  member: Member;
  holder: Fields;
}

const failure = (code: string, constraint = code): Failure => ({ code, constraint, args: [] });

export async function validate(record: Domain, visited = new Set<Domain>()): Promise<FieldError[]> {
  visited.add(record);
  await runHook(record, "beforeValidate");
  const errors = await new Validation(record, visited).run();
  stateOf(record).errors = errors;
  return errors;
}

class Validation {
  private readonly entity: Entity;
  private readonly errors = new Map<Member, FieldError[]>();
  /** The members that have a value of their own type, or may be absent. */
  private readonly sound: Slot[] = [];
  private hasMistyped = false;

  constructor(
    private readonly record: Domain,
    private readonly visited: Set<Domain>,
  ) {
    this.entity = entityOf(record);
  }

  /** Lookups and validators come last, so that they see every property converted. */
  async run(): Promise<FieldError[]> {
    await this.checkMembers(this.entity.members, fieldsOf(this.record));
    for (const slot of this.sound) {
      const mayLookUp = !this.hasMistyped && this.errors.get(slot.member)?.length === 0;
      if (mayLookUp && (await breaksUniqueness(this.record, slot.member))) {
        this.fail(slot.member, slot.holder[slot.member.name], failure("unique"));
      }
      const { validator } = this.entity.rulesOf(slot.member);
      if (validator) await this.runValidator(slot, validator);
    }
    return [...this.errors.values()].flat();
  }

  private fail(member: Member, value: unknown, ...failures: Failure[]): void {
    const found = failures.map((each) => fieldError(this.entity, member, value, each));
    this.errors.set(member, [...(this.errors.get(member) ?? []), ...found]);
  }

  private async checkMembers(members: Member[], holder: Fields): Promise<void> {
    const state = stateOf(this.record);
    for (const member of members) {
      this.errors.set(member, []);
      const isUnread =
        isUpload(member) && !Object.hasOwn(holder, member.name) && state.sizes?.has(member.name);
      if (isAutomatic(member) || isUnread) continue;
      const rejected = state.rejected?.get(member.path);
      const isMany = member.kind === "collection" || member.kind === "hasOne";
      // Code may have set a good value since the request sent a bad one.
      if (rejected && (isMany || rejected.left === holder[member.name])) {
        this.fail(member, rejected.input, failure("typeMismatch"));
      } else if (await this.check({ member, holder })) this.sound.push({ member, holder });
    }
  }

  /** Whether the remaining checks apply: they do not after `nullable`, `blank` or a wrong type. */
  private async check({ member, holder }: Slot): Promise<boolean> {
    if (member.kind === "collection" || member.kind === "hasOne") return this.checkMany(member);
    const value = holder[member.name];
    const rules = this.entity.rulesOf(member) as Rules;
    if (value == null || typeof value === "string") {
      const absence = checkPresence(member, rules, value);
      if (absence) this.fail(member, value, absence);
      if (absence || value == null) return !absence;
    }
    if (member.kind === "value") return this.checkProperty(member, holder, rules);
    if (member.kind === "reference") return this.checkReference(member, value);
    await this.checkMembers(member.members, value as Fields);
    return true;
  }

  private checkProperty(property: Property, holder: Fields, rules: Rules): boolean {
    const type = valueType(property);
    let value = type.parse(holder[property.name], property);
    // A URL cannot carry these as an id: browsers resolve them as folders.
    const isBadId =
      this.entity.spec.key.members.join() === property.path && /^\.{0,2}$/.test(String(value));
    // A table of its own holds one text for each key.
    const isTooDeep = property.sideTable && property.type === "Json" && !isMapOfTexts(value);
    if (value === INVALID || isBadId || isTooDeep) {
      this.hasMistyped = true;
      this.fail(property, holder[property.name], failure("typeMismatch"));
      return false;
    }
    if (rules.scale !== undefined && type.round)
      value = type.parse(type.round(value, rules.scale), property);
    holder[property.name] = value;
    this.fail(property, value, ...checkValue(property, rules, value));
    return true;
  }

  private async checkReference(reference: Reference, value: unknown): Promise<boolean> {
    if (!(value instanceof entityNamed(reference.target).type)) {
      this.hasMistyped = true;
      this.fail(reference, value, failure("typeMismatch"));
      return false;
    }
    const needsLookUp = hasChanged(this.record, [reference]);
    if (!needsLookUp || (await resolveStubs(this.record, reference, [value]))) return true;
    this.fail(reference, value.id, failure("notFound"));
    return false;
  }

  private async checkMany(member: Collection | HasOne): Promise<boolean> {
    const { record } = this;
    const { reference, target } = linkOf(member);
    const { add, remove, members } = await changeOf(record, member);
    if (!(await resolveStubs(record, member, add))) {
      this.fail(member, undefined, failure("notFound"));
      return false;
    }
    for (const [index, child] of (members ?? add).entries()) {
      if (isStored(child) || this.visited.has(child)) continue;
      if (reference) fieldsOf(child)[reference.name] = record;
      const path = member.kind === "hasOne" ? member.name : `${member.name}[${index}]`;
      // The one that it replaces is detached first.
      const isReplacing = member.kind === "hasOne" && reference?.optional && remove.length > 0;
      for (const error of await validate(child, this.visited)) {
        if (isReplacing && error.field === reference.name && error.code === "unique") continue;
        this.errors.get(member)?.push({ ...error, field: `${path}.${error.field}` });
      }
    }
    const rules = this.entity.rulesOf(member) as Rules;
    const { least, most } = sizeLimits(rules);
    // Children arrive one by one through their own forms, so only a change made here is counted.
    const isCounted =
      !reference || add.length + remove.length > 0 || (members && !isStored(record));
    if (member.kind === "collection" && isCounted && (least > 0 || most < Infinity)) {
      const stored =
        !members && isStored(record) ? await count(target, membersOf(record, member)) : 0;
      const length = members?.length ?? stored + add.length - remove.length;
      this.fail(member, undefined, ...checkValue(member, rules, { length }));
    }
    return true;
  }

  private async runValidator({ member, holder }: Slot, validator: Validator): Promise<void> {
    const prefix = member.path.slice(0, -member.name.length);
    for (let step = 0; ; step += 1) {
      const rejections: [Member, Failure][] = [];
      const errors: Errors = {
        rejectValue: (field, code, args = []) => {
          rejections.push([
            this.entity.member(prefix + field),
            { code, constraint: "validator", args },
          ]);
        },
      };
      try {
        const value = holder[member.name];
        const verdict = await validator(value, holder, errors);
        const refusal = validator.length < 3 && failureOf(verdict);
        if (refusal) rejections.push([member, refusal]);
        for (const [rejected, reason] of rejections)
          this.fail(rejected, rejected === member ? value : "", reason);
        return;
      } catch (error) {
        if (error instanceof NotLoadedError && step < MAX_LOAD_DEPTH) {
          await loadMember([error.record], error.member);
        } else if ([...this.errors.values()].some((found) => found.length > 0)) {
          // It tripped over a property that is already reported as missing or wrong.
          return;
        } else throw error;
      }
    }
  }
}

function failureOf(verdict: Verdict): Failure | undefined {
  if (verdict == null || verdict === true) return undefined;
  const [code, ...args] = [verdict].flat() as unknown[];
  return {
    code: (code && String(code)) || "validator.invalid",
    constraint: "validator",
    args,
  } as Failure;
}

function isMapOfTexts(value: unknown): boolean {
  return (
    typeof value === "object" &&
    !Array.isArray(value) &&
    Object.values(value ?? {}).every((each) => typeof each === "string")
  );
}
