import { checkPresence, checkValue, type Failure } from "../../model/constraints/checks.js";
import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { isAutomatic, isDerived, isUpload } from "../../model/members.js";
import type {
  Collection,
  DomainClass,
  HasOne,
  Member,
  Property,
  Reference,
} from "../../model/types.js";
import { INVALID, valueType } from "../../model/value-types/index.js";
import type { ModelClass } from "../i18n/labels.js";
import { fieldError, type FieldError } from "./field-errors.js";
import { inspectUpload } from "./uploads.js";
import { failureOf, type Errors, type LiveRules, type Validator } from "./validator.js";

type Fields = Record<string, unknown>;

export interface ValidatedClass extends ModelClass {
  spec: DomainClass;
  member(path: string): Member;
  rulesOf(member: Member): LiveRules;
}

/** A member together with the record or embedded object that holds it. */
export interface Slot {
  member: Member;
  holder: Fields;
}

/** What the values alone do not tell: it takes a query, or the record's history. */
export interface Lookups {
  /** Whether the value is in the database only, and so cannot have changed. */
  isUnread(slot: Slot): boolean;
  /** Whether the value is the stored one, and may stay whatever the constraints say. */
  isKept(slot: Slot): boolean;
  /** What a request sent that could not be converted, with the value that it left. */
  rejectedInput(member: Member): { input: unknown; left: unknown } | undefined;
  checkReference(
    reference: Reference,
    value: unknown,
  ): Promise<"typeMismatch" | "notFound" | "circular" | "ok">;
  /** `nested` are the errors of the members themselves. */
  checkMany(
    member: Collection | HasOne,
  ): Promise<"notFound" | { nested: FieldError[]; failures: Failure[] }>;
  breaksUniqueness(member: Member): Promise<boolean>;
  /** Loads what a validator tripped over. False if the error is of another kind. */
  loadMissing(error: unknown, attempt: number): Promise<boolean>;
}

const failure = (code: string): Failure => ({ code, constraint: code, args: [] });

/** Checks the values of one record against the rules of its class. */
export class Validation {
  private readonly errors = new Map<Member, FieldError[]>();
  /** The members that have a value of their own type, or may be absent. */
  private readonly sound: Slot[] = [];
  private readonly kept = new Set<Member>();
  private hasMistyped = false;

  constructor(
    private readonly entity: ValidatedClass,
    private readonly lookups: Lookups,
  ) {}

  /** Lookups and validators come last, so that they see every property converted. */
  async run(values: Fields): Promise<FieldError[]> {
    await this.checkMembers(this.entity.spec.members, values);
    for (const slot of this.sound) {
      const mayLookUp = !this.hasMistyped && this.errors.get(slot.member)?.length === 0;
      if (mayLookUp && (await this.lookups.breaksUniqueness(slot.member))) {
        this.fail(slot.member, slot.holder[slot.member.name], failure("unique"));
      }
      const { validator } = this.entity.rulesOf(slot.member);
      // One that takes the record may object to a change in another property.
      if (validator && (validator.length > 1 || !this.kept.has(slot.member)))
        await this.runValidator(slot, validator);
    }
    return [...this.errors.values()].flat();
  }

  private fail(member: Member, value: unknown, ...failures: Failure[]): void {
    const found = failures.map((each) => fieldError(this.entity, member, value, each));
    this.errors.set(member, [...(this.errors.get(member) ?? []), ...found]);
  }

  private async checkMembers(members: Member[], holder: Fields): Promise<void> {
    for (const member of members) {
      this.errors.set(member, []);
      if (isAutomatic(member) || isDerived(member) || this.lookups.isUnread({ member, holder }))
        continue;
      const rejected = this.lookups.rejectedInput(member);
      const isMany = member.kind === "collection" || member.kind === "hasOne";
      // Code may have set a good value since the request sent a bad one.
      if (rejected && (isMany || rejected.left === holder[member.name])) {
        this.fail(member, rejected.input, failure("typeMismatch"));
      } else if (this.lookups.isKept({ member, holder })) {
        this.kept.add(member);
        this.sound.push({ member, holder });
      } else if (await this.check({ member, holder })) this.sound.push({ member, holder });
      if (isUpload(member) && !this.kept.has(member)) await this.checkUpload({ member, holder });
    }
  }

  /** Judges the content, and gives the file's name to the property that keeps it. */
  private async checkUpload({ member, holder }: Slot): Promise<void> {
    const { accept, fileName } = member.constraints;
    const bytes = holder[member.name];
    const prefix = member.path.slice(0, -member.name.length);
    const keeper = fileName ? this.entity.member(prefix + fileName) : undefined;
    if (keeper && bytes == null) holder[keeper.name] &&= keeper.absentIsNull ? null : undefined;
    if (!(bytes instanceof Uint8Array) || this.errors.get(member)?.length) return;
    const room = keeper ? sizeLimits(this.entity.rulesOf(keeper) as Rules).most : Infinity;
    const { failure: refusal, name } = await inspectUpload(bytes, accept, room);
    if (refusal) this.fail(member, bytes, refusal);
    else if (keeper && name) holder[keeper.name] = name;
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
    const outcome = await this.lookups.checkReference(reference, value);
    if (outcome === "ok") return true;
    this.hasMistyped ||= outcome === "typeMismatch";
    this.fail(reference, outcome === "notFound" ? (value as Fields).id : value, failure(outcome));
    return false;
  }

  private async checkMany(member: Collection | HasOne): Promise<boolean> {
    const outcome = await this.lookups.checkMany(member);
    if (outcome === "notFound") {
      this.fail(member, undefined, failure(outcome));
      return false;
    }
    this.errors.get(member)?.push(...outcome.nested);
    this.fail(member, undefined, ...outcome.failures);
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
        if (await this.lookups.loadMissing(error, step)) continue;
        // It tripped over a property that is already reported as missing or wrong.
        if ([...this.errors.values()].some((found) => found.length > 0)) return;
        throw error;
      }
    }
  }
}

function isMapOfTexts(value: unknown): boolean {
  return (
    typeof value === "object" &&
    !Array.isArray(value) &&
    Object.values(value ?? {}).every((each) => typeof each === "string")
  );
}
