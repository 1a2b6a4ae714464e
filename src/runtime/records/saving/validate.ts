import { checkValue } from "../../../model/constraints/checks.js";
import { sizeLimits, type Rules } from "../../../model/constraints/rules.js";
import { isUpload } from "../../../model/members.js";
import type { Collection, HasOne } from "../../../model/types.js";
import type { FieldError } from "../../validation/field-errors.js";
import { Validation, type Lookups } from "../../validation/validation.js";
import { wouldOwnItself } from "../associations/circles.js";
import { changeOf } from "../associations/collection-changes.js";
import { loadMember, MAX_LOAD_DEPTH } from "../associations/include.js";
import { errorsUnder, isEdited, sentRows } from "../associations/inline-rows.js";
import { linkOf } from "../associations/links.js";
import { entityNamed, entityOf } from "../entity.js";
import { NotLoadedError } from "../errors.js";
import { runHook } from "../hooks.js";
import { isKept } from "../kept-values.js";
import { count, membersOf } from "../query/finders.js";
import type { DomainRecord } from "../record.js";
import { hasChanged } from "../rows.js";
import { unscoped } from "../scopes/viewer.js";
import { fillScope } from "../scopes/writing.js";
import { fieldsOf, isStored, stateOf, type InlineRow } from "../state.js";
import { breaksUniqueness, resolveStubs } from "./lookups.js";

/** `visited` holds the records already being validated, which a cascade must not enter again. */
export async function validate(
  record: DomainRecord,
  visited = new Set<DomainRecord>(),
): Promise<FieldError[]> {
  visited.add(record);
  await fillScope(record);
  await runHook(record, "beforeValidate");
  const validation = new Validation(entityOf(record), lookupsFor(record, visited));
  const state = stateOf(record);
  return (state.errors = [...(state.refusals ?? []), ...(await validation.run(fieldsOf(record)))]);
}

function lookupsFor(record: DomainRecord, visited: Set<DomainRecord>): Lookups {
  const state = stateOf(record);
  return {
    isUnread: ({ member, holder }) =>
      !Object.hasOwn(holder, member.name) &&
      Boolean((isUpload(member) ? state.sizes : state.hidden)?.has(member.path)),
    isKept: ({ member, holder }) =>
      member.kind === "value" && isKept(record, member, holder[member.name]),
    rejectedInput: ({ path }) => state.rejected?.get(path),
    breaksUniqueness: (member) => unscoped(() => breaksUniqueness(record, member)),
    checkMany: (member) => checkMany(record, member, visited),

    async checkReference(reference, value) {
      if (!(value instanceof entityNamed(reference.target).type)) return "typeMismatch";
      if (!hasChanged(record, [reference])) return "ok";
      if (!(await resolveStubs(record, reference, [value]))) return "notFound";
      return (await wouldOwnItself(record, reference, value)) ? "circular" : "ok";
    },

    async loadMissing(error, attempt) {
      if (!(error instanceof NotLoadedError) || attempt >= MAX_LOAD_DEPTH) return false;
      await loadMember([error.record], error.member);
      return true;
    },
  };
}

async function checkMany(
  record: DomainRecord,
  member: Collection | HasOne,
  visited: Set<DomainRecord>,
): ReturnType<Lookups["checkMany"]> {
  const { reference, target } = linkOf(member);
  const { add, remove, members } = await changeOf(record, member);
  if (!(await resolveStubs(record, member, add))) return "notFound";
  const rows = sentRows(record, member);
  const nested = await checkRows(rows ?? [], visited);
  for (const [index, child] of (members ?? add).entries()) {
    if (isStored(child) || visited.has(child)) continue;
    if (reference) fieldsOf(child)[reference.name] = record;
    const path = member.kind === "hasOne" ? member.name : `${member.name}[${index}]`;
    // The one that it replaces is detached first.
    const isReplacing = member.kind === "hasOne" && reference?.optional && remove.length > 0;
    for (const error of await validate(child, visited)) {
      if (isReplacing && error.field === reference.name && error.code === "unique") continue;
      nested.push({ ...error, field: `${path}.${error.field}` });
    }
  }
  const rules = entityOf(record).rulesOf(member) as Rules;
  const { least, most } = sizeLimits(rules);
  // Children arrive one by one through their own forms, so only a change made here is counted.
  const isCounted = !reference || add.length + remove.length > 0 || (members && !isStored(record));
  if (member.kind !== "collection" || !isCounted || (least === 0 && most === Infinity))
    return { nested, failures: [] };
  // Rows leave out the members that are out of sight.
  const whole = rows ? undefined : members;
  const stored =
    !whole && isStored(record) ? await unscoped(() => count(target, membersOf(record, member))) : 0;
  const length = whole?.length ?? stored + add.length - remove.length;
  return { nested, failures: checkValue(member, rules, { length }) };
}

async function checkRows(rows: InlineRow[], visited: Set<DomainRecord>): Promise<FieldError[]> {
  const changing = rows.filter((row) => isStored(row.record) && (row.isRemoved || isEdited(row)));
  const found: FieldError[] = [];
  for (const row of rows.filter(isEdited)) {
    // Another row may be giving the value up. Saving checks again, once that one is written.
    const mayBeFreed = changing.some((other) => other !== row);
    const errors = await validate(row.record, visited);
    const certain = errors.filter(({ code }) => code !== "unique" || !mayBeFreed);
    found.push(...errorsUnder(row.path, certain));
  }
  return found;
}
