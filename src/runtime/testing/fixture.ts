import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { assign } from "../records/assign.js";
import { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import type { Input, PropertyName, PropertyPath, Values, Where } from "../records/query-types.js";
import type { Fields } from "../records/state.js";
import type { FieldError } from "../validation/field-errors.js";
import { errorsOn } from "./records.js";
import { afterThisTest } from "./setup.js";
import { storeInStandIn } from "./stand-ins.js";

const MAX_ATTEMPTS = 400;

class Candidates<Value> {
  constructor(
    readonly values: (Value | (() => Promise<Value>))[],
    readonly supply?: () => Promise<Value>,
  ) {}
}

/**
 * Tries the values in turn, for a property whose rule cannot be known without running it.
 * A function is called only when its turn comes.
 */
export function firstValid<const Value>(
  ...values: (Value | (() => Promise<Value>))[]
): Candidates<Value> {
  return new Candidates(values);
}

/** For an optional reference that a validator may insist on. It stays empty if the record is valid so. */
export function ifNeeded<Instance extends Domain>(
  supply: () => Promise<Instance>,
): Candidates<Instance> {
  return new Candidates([], supply);
}

/** Gives each new record the next of the values. */
export function cycle<const Value>(...values: Value[]): (n: number) => Value {
  return (n) => values[(n - 1) % values.length] as Value;
}

type Leaf = string | number | bigint | boolean | Date | Uint8Array | Domain | readonly unknown[];

/** A value, or a function of the record's number in the test, which starts at 1. */
type Entry<Value> =
  | Input<Value>
  | Candidates<Input<Value>>
  | ((n: number) => Input<Value> | Candidates<Input<Value>> | Promise<Input<Value>>)
  | (Value extends Leaf ? never : Definition<Value>);

type Definition<Owner> = { [Name in PropertyName<Owner>]?: Entry<NonNullable<Owner[Name]>> };

export interface Fixture<Instance> {
  /** A record that is not saved. It is valid unless the overrides make it otherwise. */
  build(overrides?: Values<Instance>): Promise<Instance>;
  /** Builds a record and saves it. For the rest of the test, a view has only the records made so. */
  create(overrides?: Values<Instance>): Promise<Instance>;
  /** A stored record with these values, which is created if there is none yet. */
  findOrCreate(values: Values<Instance>): Promise<Instance>;
  /** A stored record that stays the same throughout a test; `shared(2)` is another. */
  shared(place?: number): Promise<Instance>;
  /** The error codes that a value gives a property of an otherwise valid record. */
  errorsFor(path: PropertyPath<Instance>, value: unknown): Promise<string[]>;
}

/** A property that has several candidates, and the one being tried. */
interface Choice {
  path: string;
  holder: Fields;
  name: string;
  values: unknown[];
  index: number;
}

const counters = new Map<string, number>();

/** Counted by table, since the classes of a hierarchy share their unique columns. */
function nextNumber(table: string): number {
  const n = (counters.get(table) ?? 0) + 1;
  counters.set(table, n);
  afterThisTest(() => counters.clear());
  return n;
}

/**
 * Says how tests make valid records of a class. Each entry is a value, or a function of the
 * record's number in the test, which starts at 1.
 *
 * @example
 * const races = defineFixture(Race, { name: (n) => `Race ${n}`, distance: cycle(5, 10) });
 * const race = await races.create({ name: "Turkey Trot" });
 */
export function defineFixture<Instance extends Domain>(
  type: new () => Instance,
  definition: NoInfer<Definition<Instance>>,
): Fixture<Instance> {
  const file = /(?:file:\/\/|[A-Z]:)?[\\/][^()\n]*?(?=:\d+:\d+)/.exec(
    new Error().stack?.split("\n")[2] ?? "",
  )?.[0];
  const shared = new Map<number, Promise<Instance>>();

  async function search(overrides: Fields): Promise<{ record: Instance; faults: FieldError[] }> {
    const choices: Choice[] = [];
    const n = nextNumber(entityOf(type).table);
    const values = await resolve(type, definition as Fields, overrides, { n, choices }, "");
    const tried = new Set<string>();
    for (let attempt = 0; ; attempt += 1) {
      for (const { holder, name, values: candidates, index } of choices) {
        if (typeof candidates[index] === "function") candidates[index] = await candidates[index]();
        holder[name] = candidates[index];
      }
      const record = new type();
      assign(record, values);
      const faults = (await record.validate()).filter(
        ({ field }) => !isOverridden(overrides, field),
      );
      const isStuck =
        attempt >= MAX_ATTEMPTS || faults.length === 0 || !advance(choices, faults, tried);
      if (isStuck) return { record, faults };
    }
  }

  return {
    async build(overrides = {}) {
      const { record, faults } = await search(overrides);
      // A clash with a stored record is no fault of the fixture's values.
      const fault = faults.find(({ code }) => code !== "unique");
      if (fault && Object.keys(overrides).length === 0) throw unsatisfied(type.name, fault, file);
      return record;
    },
    async create(overrides = {}) {
      const {
        record,
        faults: [fault],
      } = await search(overrides);
      if (fault && Object.keys(overrides).length === 0) throw unsatisfied(type.name, fault, file);
      await (entityOf(type).spec.isView ? storeInStandIn(record) : record.save());
      return record;
    },
    async findOrCreate(values) {
      const stored = await (Domain.findBy<Instance>).call(type, values as Where<Instance>);
      return stored ?? this.create(values);
    },
    shared(place = 1) {
      afterThisTest(() => shared.clear());
      if (!shared.has(place)) shared.set(place, this.create());
      return shared.get(place) as Promise<Instance>;
    },
    async errorsFor(path, value) {
      const overrides = path.split(".").reduceRight((inner, name) => ({ [name]: inner }), value);
      return errorsOn(await this.build(overrides as Values<Instance>), path);
    },
  };
}

function isOverridden(overrides: Fields, path: string): boolean {
  const [name = "", ...rest] = path.split(".");
  if (!Object.hasOwn(overrides, name)) return false;
  return rest.length === 0 || isOverridden(Object(overrides[name]) as Fields, rest.join("."));
}

async function resolve(
  type: new () => Domain,
  definition: Fields,
  overrides: Fields,
  search: { n: number; choices: Choice[] },
  prefix: string,
): Promise<Fields> {
  const values = { ...overrides };
  for (const [name, entry] of Object.entries(definition)) {
    const path = prefix + name;
    const entity = entityOf(type);
    const isEmbedded =
      !entity.spec.transients.includes(path) && entity.member(path).kind === "embedded";
    if (isEmbedded && typeof entry === "object" && overrides[name] !== null) {
      values[name] = await resolve(
        type,
        entry as Fields,
        Object(overrides[name]) as Fields,
        search,
        `${path}.`,
      );
    } else if (!Object.hasOwn(overrides, name)) {
      const value: unknown = typeof entry === "function" ? await entry(search.n) : entry;
      values[name] = value;
      if (!(value instanceof Candidates)) continue;
      // Bounds that the class computes are known by now, and are themselves valid.
      const { inList = [], range = [], min, max } = entity.rulesOf(entity.member(path));
      const candidates = [...value.values, ...inList, ...range, min, max].filter(
        (each) => each != null,
      );
      if (entity.member(path).optional) candidates.push(null);
      if (value.supply) candidates.push(value.supply);
      // Values take turns, so that records differ; a function would store a record each time.
      const isLazy = value.values.some((each) => typeof each === "function");
      const index = isLazy ? 0 : (search.n - 1) % Math.max(value.values.length, 1);
      search.choices.push({ path, holder: values, name, values: candidates, index });
    }
  }
  return values;
}

/** Moves to an untried combination: by a rejected property if possible, or else by any other. */
function advance(choices: Choice[], faults: FieldError[], tried: Set<string>): boolean {
  const combination = (): string => choices.map(({ index }) => index).join();
  tried.add(combination());
  const isRejected = ({ path }: Choice): boolean => faults.some(({ field }) => field === path);
  for (const choice of [
    ...choices.filter(isRejected),
    ...choices.filter((each) => !isRejected(each)),
  ]) {
    for (let step = 0; step < choice.values.length; step += 1) {
      choice.index = (choice.index + 1) % choice.values.length;
      if (!tried.has(combination())) return true;
    }
  }
  return false;
}

function unsatisfied(
  className: string,
  { field, code }: FieldError,
  file: string | undefined,
): Error {
  const path = file?.startsWith("file:") ? fileURLToPath(file) : file;
  const lines = path ? readFileSync(path, "utf8").split("\n") : [];
  const lineOf = (start: string): number => lines.findIndex((line) => line.includes(start)) + 1;
  const line = lineOf(` ${field.split(".").at(-1)}:`) || lineOf("defineFixture(");
  const place = path ? `${relative(process.cwd(), path).replaceAll("\\", "/")}:${line}: ` : "";
  return new Error(
    `${place}${className}.${field} rejects every value that the fixture offers (${code}). Fill in one that it accepts.`,
  );
}
