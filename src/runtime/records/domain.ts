import { entityLabel } from "../i18n/labels.js";
import type { FieldError } from "../validation/field-errors.js";
import { assign } from "./assign.js";
import { entityOf } from "./entity.js";
import { recordToJson } from "./json.js";
import type { DomainType, ListOptions, Page, PageQuery, Values, Where } from "./query-types.js";
import { count, findAll, findOne, findPage } from "./query/finders.js";
import type { DomainRecord, Id } from "./record.js";
import { remove } from "./saving/remove.js";
import { save } from "./saving/save.js";
import { validate } from "./saving/validate.js";
import { fieldsOf } from "./state.js";

type Concrete<Instance extends Domain> = new () => Instance;
type Loading<Instance> = Pick<ListOptions<Instance>, "include">;

/** The parent of every domain class. */
export abstract class Domain implements DomainRecord {
  /** A number, unless `static mapping` chooses another kind of id. */
  declare id: Id;
  /** Starts at 0 and rises with each change. */
  declare version: number;

  /** The record with this id, or null. */
  static async get<Instance extends Domain>(
    this: DomainType<Instance>,
    id: Id | null | undefined,
    options?: Loading<Instance>,
  ): Promise<Instance | null> {
    if (id == null) return null;
    return findOne(entityOf(this), { ...options, where: { id } }) as Promise<Instance | null>;
  }

  static async list<Instance extends Domain>(
    this: DomainType<Instance>,
    options: ListOptions<Instance> = {},
  ): Promise<Instance[]> {
    return findAll(entityOf(this), options) as Promise<Instance[]>;
  }

  /** One page of the matching records, with their total. */
  static async page<Instance extends Domain>(
    this: DomainType<Instance>,
    query: PageQuery<Instance> = {},
  ): Promise<Page<Instance>> {
    return findPage(entityOf(this), query) as Promise<Page<Instance>>;
  }

  static async count<Instance extends Domain>(
    this: DomainType<Instance>,
    where?: Where<Instance>,
  ): Promise<number> {
    return count(entityOf(this), { where });
  }

  static async countBy<Instance extends Domain>(
    this: DomainType<Instance>,
    where: Where<Instance>,
  ): Promise<number> {
    return count(entityOf(this), { where });
  }

  /** The first matching record, or null. */
  static async findBy<Instance extends Domain>(
    this: DomainType<Instance>,
    where: Where<Instance>,
    options?: ListOptions<Instance>,
  ): Promise<Instance | null> {
    return findOne(entityOf(this), { ...options, where }) as Promise<Instance | null>;
  }

  static async findAllBy<Instance extends Domain>(
    this: DomainType<Instance>,
    where: Where<Instance>,
    options?: ListOptions<Instance>,
  ): Promise<Instance[]> {
    return findAll(entityOf(this), { ...options, where }) as Promise<Instance[]>;
  }

  /** The first record with these values, or else a new one that is not saved. */
  static async findOrCreateBy<Instance extends Domain>(
    this: Concrete<Instance>,
    values: Values<Instance>,
  ): Promise<Instance> {
    return ((await findOne(entityOf(this), { where: values })) as Instance) ?? build(this, values);
  }

  /** The first record with these values, or else a new one that is saved. */
  static async findOrSaveBy<Instance extends Domain>(
    this: Concrete<Instance>,
    values: Values<Instance>,
  ): Promise<Instance> {
    return (
      ((await findOne(entityOf(this), { where: values })) as Instance) ?? build(this, values).save()
    );
  }

  /** A new record that is not saved yet. */
  static build<Instance extends Domain>(
    this: Concrete<Instance>,
    values: Values<Instance> = {},
  ): Instance {
    return build(this, values);
  }

  /** Builds a record and saves it. */
  static async create<Instance extends Domain>(
    this: Concrete<Instance>,
    values: Values<Instance> = {},
  ): Promise<Instance> {
    return build(this, values).save();
  }

  /** The ways in which the record breaks its constraints: empty if it is valid. */
  validate(): Promise<FieldError[]> {
    return validate(this);
  }

  /** Throws a `ValidationError` if the record is invalid, a `StaleRecordError` if it is out of date. */
  async save(): Promise<this> {
    await save(this);
    return this;
  }

  /** Deletes the record and all that belongs to it, or throws a `StillReferencedError`. */
  delete(): Promise<void> {
    return remove(this);
  }

  /** How pages name the record: by default its first required text. */
  toString(): string {
    const property = entityOf(this).labelProperty;
    return (property && (fieldsOf(this)[property.name] as string)) || plainLabel(this);
  }

  toJSON(): { [property: string]: unknown } {
    return recordToJson(this);
  }
}

function build<Instance extends Domain>(type: Concrete<Instance>, values: object): Instance {
  if (entityOf(type).spec.abstract) throw new TypeError(`${type.name} is abstract.`);
  const record = new type();
  assign(record, values);
  return record;
}

function plainLabel(record: Domain): string {
  return `${entityLabel(entityOf(record))} ${record.id ?? ""}`.trim();
}

/** A record's `toString`, or its class and id where that fails: one odd row must not break a list. */
export function labelOf(record: Domain): string {
  try {
    return (
      String(record.toString() ?? "")
        .replace(/\s+/g, " ")
        .trim() || plainLabel(record)
    );
  } catch {
    return plainLabel(record);
  }
}
