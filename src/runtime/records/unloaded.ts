import { isAssociation, isUpload } from "../../model/members.js";
import type { Association, Member } from "../../model/types.js";
import { entityNamed, type Entity } from "./entity.js";
import { NotLoadedError } from "./errors.js";
import { idFromRow, normalizeId } from "./ids.js";
import type { DomainRecord, Id } from "./record.js";
import { fieldsOf, stateOf } from "./state.js";

// A loaded association is an own property of its record. Until then, reading it reaches an
// accessor on the prototype, which says what is missing.

export function isLazy(member: Member): boolean {
  return isAssociation(member) || isUpload(member);
}

export function absentValue({ absentIsNull, kind }: Member): null | undefined {
  return absentIsNull || kind === "hasOne" ? null : undefined;
}

export function setOwn<Value>(record: object, name: string, value: Value): Value {
  const descriptor = { value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(record, name, descriptor);
  return value;
}

export function isLoaded(record: DomainRecord, { name, kind }: Member): boolean {
  if (!Object.hasOwn(record, name)) return false;
  const value = fieldsOf(record)[name];
  return kind !== "reference" || value == null || !stateOf(value as DomainRecord).isStub;
}

export function installAccessors(entity: Entity): void {
  for (const member of entity.members.filter(isLazy)) {
    Object.defineProperty(entity.type.prototype, member.name, {
      configurable: true,
      get(this: DomainRecord) {
        return readUnloaded(this, member);
      },
      set(this: DomainRecord, value: unknown) {
        setOwn(this, member.name, value);
      },
    });
  }
}

function readUnloaded(record: DomainRecord, member: Member): unknown {
  const { row, sizes, hidden } = stateOf(record);
  if (!row)
    return member.kind === "collection" ? setOwn(record, member.name, []) : absentValue(member);
  if (member.kind === "value" && !sizes?.has(member.name)) return absentValue(member);
  if (member.kind !== "reference") throw new NotLoadedError(record, member);
  const id = idFromRow(entityNamed(member.target), row, member.columns);
  if (id === undefined || hidden?.has(member.name)) return absentValue(member);
  return setOwn(record, member.name, createStub(record, member, id));
}

const stubPrototypes = new WeakMap<Association, object>();
const holders = new WeakMap<object, DomainRecord>();

/** Stands for a record that was not loaded: it has an id, and refuses everything else. */
export function createStub(holder: DomainRecord, member: Association, id: Id): DomainRecord {
  const target = entityNamed(member.target);
  const prototype = stubPrototypes.get(member) ?? stubPrototype(target, member);
  stubPrototypes.set(member, prototype);
  const stub = Object.create(prototype) as DomainRecord;
  setOwn(stub, "id", normalizeId(target, id));
  stateOf(stub).isStub = true;
  holders.set(stub, holder);
  return stub;
}

function stubPrototype(target: Entity, member: Association): object {
  function refuse(this: DomainRecord): never {
    throw new NotLoadedError(holders.get(this) as DomainRecord, member);
  }
  const prototype = Object.create(target.type.prototype as object) as object;
  const names = target.family.flatMap(({ members }) => members.map(({ name }) => name));
  for (const name of new Set([...names, "version"])) {
    Object.defineProperty(prototype, name, { get: refuse, set: refuse });
  }
  for (const name of ["save", "delete", "validate", "toString"]) {
    Object.defineProperty(prototype, name, { value: refuse });
  }
  return prototype;
}
