import { entityLabel } from "../i18n/labels.js";
import type { FieldError } from "../validation/field-errors.js";
import { assign } from "./assign.js";
import { entityOf } from "./entity.js";
import { recordToJson } from "./json.js";
import type { DomainType, ListOptions, Page, PageQuery, Values, Where } from "./query-types.js";
import { count, findAll, findOne, findPage } from "./query/finders.js";
import type { DomainRecord, Id } from "./record.js";
import { remove } from "./saving/remove.js";
import { refuseView, save } from "./saving/save.js";
import { validate } from "./saving/validate.js";
import { fieldsOf } from "./state.js";

type Concrete<Instance extends Domain> = new () => Instance;
type Loading<Instance> = Pick<ListOptions<Instance>, "include">;

/**
 * The parent of every domain class. Its properties become a table, pages and a JSON API.
 *
 * @example
 * export class Race extends Domain {
 *   name!: string;
 *   distance?: Decimal;
 *
 *   static constraints: Constraints<Race> = { name: { size: [2, 40] } };
 * }
 */
export abstract class Domain implements DomainRecord {
  /** A number, unless `static mapping` chooses another kind of id. */
  declare id: Id;
  /** Starts at 0 and rises with each change. */
  declare version: number;

  /**
   * The record with this id, or null.
   *
   * @example
   * const race = await Race.get(id, { include: ["club"] });
   */
  static async get<Instance extends Domain>(
    this: DomainType<Instance>,
    id: Id | null | undefined,
    options?: Loading<Instance>,
  ): Promise<Instance | null> {
    if (id == null) return null;
    return findOne(entityOf(this), { ...options, where: { id } }) as Promise<Instance | null>;
  }

  /**
   * All records, unless `max` or `offset` narrows them.
   *
   * @example
   * const latest = await Race.list({ sort: "startDate", order: "desc", max: 5 });
   */
  static async list<Instance extends Domain>(
    this: DomainType<Instance>,
    options: ListOptions<Instance> = {},
  ): Promise<Instance[]> {
    return findAll(entityOf(this), options) as Promise<Instance[]>;
  }

  /**
   * One page of the matching records, with their total. It holds 10 unless `max` says otherwise.
   *
   * @example
   * const { items, total } = await Race.page({ search: "trot", offset: 10 });
   */
  static async page<Instance extends Domain>(
    this: DomainType<Instance>,
    query: PageQuery<Instance> = {},
  ): Promise<Page<Instance>> {
    return findPage(entityOf(this), query) as Promise<Page<Instance>>;
  }

  /** How many records there are, or how many match. */
  static async count<Instance extends Domain>(
    this: DomainType<Instance>,
    where?: Where<Instance>,
  ): Promise<number> {
    return count(entityOf(this), { where });
  }

  /** How many records match. */
  static async countBy<Instance extends Domain>(
    this: DomainType<Instance>,
    where: Where<Instance>,
  ): Promise<number> {
    return count(entityOf(this), { where });
  }

  /**
   * The first matching record, or null.
   *
   * @example
   * const race = await Race.findBy({ name: "Turkey Trot" });
   */
  static async findBy<Instance extends Domain>(
    this: DomainType<Instance>,
    where: Where<Instance>,
    options?: ListOptions<Instance>,
  ): Promise<Instance | null> {
    return findOne(entityOf(this), { ...options, where }) as Promise<Instance | null>;
  }

  /**
   * Every matching record.
   *
   * @example
   * const races = await Race.findAllBy({ distance: { between: [5, 10] } }, { sort: "name" });
   */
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

  /**
   * A new record that is not saved yet. A reference may be given as a record or as its id.
   *
   * @example
   * const race = Race.build({ name: "Turkey Trot", club: club.id });
   */
  static build<Instance extends Domain>(
    this: Concrete<Instance>,
    values: Values<Instance> = {},
  ): Instance {
    return build(this, values);
  }

  /** Builds a record and saves it, or throws a `ValidationError`. */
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

  /**
   * Inserts or updates the record. Throws a `ValidationError` if it is invalid, and a
   * `StaleRecordError` if it is out of date.
   *
   * @example
   * race.name = "Turkey Trot";
   * await race.save();
   */
  async save(): Promise<this> {
    await save(this);
    return this;
  }

  /** Deletes the record and all that belongs to it, or throws a `StillReferencedError`. */
  async delete(): Promise<void> {
    refuseView(this);
    await remove(this);
  }

  /** How pages name the record: by default its first required text. */
  toString(): string {
    const property = entityOf(this).labelProperty;
    const label = property && fieldsOf(this)[property.name];
    return label ? String(label) : plainLabel(this);
  }

  /**
   * The record as JSON has it: without passwords, or collections and uploads that were not loaded.
   */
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

export function tidyLabel(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** A record's `toString`, or its class and id where that fails: one odd row must not break a list. */
export function labelOf(record: Domain): string {
  try {
    return tidyLabel(String(record.toString() ?? "")) || plainLabel(record);
  } catch {
    return plainLabel(record);
  }
}
