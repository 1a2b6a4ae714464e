import { isBindable, isCollection, topOf } from "../../../model/members.js";
import { otherEndOf } from "../../../model/storage.js";
import type { Collection, Member, Reference } from "../../../model/types.js";
import { INVALID } from "../../../model/value-types/index.js";
import { t } from "../../i18n/messages.js";
import { isTypedNumber, parseTypedNumber } from "../../i18n/typed-numbers.js";
import { idIn } from "../../records/assign.js";
import { changeOf } from "../../records/associations/collection-changes.js";
import { recordsById } from "../../records/associations/include.js";
import { rowOf } from "../../records/associations/inline-rows.js";
import type { Domain } from "../../records/domain.js";
import { entityNamed, entityOf, type Entity } from "../../records/entity.js";
import { mayChooseScope } from "../../records/scopes/writing.js";
import { isStored, stateOf, type Fields, type RecordState } from "../../records/state.js";
import { absentValue, createStub } from "../../records/unloaded.js";
import { withheldMembers } from "../disclosure.js";
import { HttpError } from "../http-error.js";

export function mayBind(record: Domain, member: Member): boolean {
  if (member.kind === "reference" && member.isScope && !mayChooseScope(record)) return false;
  // A row cannot leave the owner whose form it is in.
  if (rowOf(record)?.collection.inverse === member.path) return false;
  if (stateOf(record).hidden?.has(member.path)) return false;
  if (withheldMembers(record).some(({ name }) => name === topOf(member.path))) return false;
  const entity = entityOf(record);
  const rule: unknown = entity.rulesOf(member).bindable;
  return isBindable(
    entity.spec,
    member,
    isStored(record),
    (typeof rule === "function" ? rule(record) : rule) === true,
  );
}

/** The version is only compared, never set. */
export function expectVersion(record: Domain, sent: unknown): void {
  if (sent == null || sent === "" || !entityOf(record).spec.versionColumn || !isStored(record))
    return;
  if (typeof sent === "object" || !/^-?\d{1,15}$/.test(String(sent))) {
    throw new HttpError(400, t("error.bad.parameter", "version"));
  }
  stateOf(record).expectedVersion = Number(sent);
}

/** What binding a form and binding JSON have in common. */
export abstract class Binder {
  protected readonly entity: Entity;
  protected readonly state: RecordState;

  constructor(protected readonly record: Domain) {
    this.entity = entityOf(record);
    this.state = stateOf(record);
  }

  protected bindable<Kind extends Member>(members: Kind[]): Kind[] {
    return members.filter((member) => mayBind(this.record, member));
  }

  /** Sets a member, or notes for validation that `input` could not be converted. */
  protected set(holder: Fields, member: Member, converted: unknown, input?: unknown): void {
    // What was typed into a form is in the language of its page.
    const typed = this.state.typed?.get(member.path);
    const isLocal = typed && typed === input && typed.trim() && isTypedNumber(member);
    const value = isLocal ? parseTypedNumber(typed, member) : converted;
    if (value === INVALID) {
      const left = member.kind === "collection" ? undefined : holder[member.name];
      (this.state.rejected ??= new Map()).set(member.path, { input, left });
    } else holder[member.name] = value ?? absentValue(member);
  }

  protected setReference(holder: Fields, reference: Reference, input: unknown): void {
    if (input === null || input === "") return this.set(holder, reference, null);
    const current = holder[reference.name] as Domain | null | undefined;
    if (current && String(current.id) === String(idIn(input))) return;
    this.set(holder, reference, this.stubFor(reference, input), input);
  }

  protected stubFor(member: Reference | Collection, input: unknown): Domain | typeof INVALID {
    const id = idIn(input);
    return id === undefined ? INVALID : createStub(this.record, member, id);
  }
}

/** A join table is written from both ends, so a `bindable` function at one end also guards the other. */
export async function refuseGuardedLinks(record: Domain): Promise<void> {
  const { model, members } = entityOf(record);
  for (const collection of members.filter(isCollection)) {
    const otherEnd = collection.joinTable && otherEndOf(model, collection);
    if (!otherEnd?.computed.bindable) continue;
    const { add, remove } = await changeOf(record, collection);
    const ids = [...add.filter(isStored).map(({ id }) => id), ...remove];
    const touched = await recordsById(entityNamed(collection.target), ids);
    if ([...touched.values()].some((other) => !mayBind(other, otherEnd))) throw new HttpError(403);
  }
}
