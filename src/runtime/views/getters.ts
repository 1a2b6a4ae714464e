import { memberAt } from "../../model/members.js";
import type { Property, ValueTypeName } from "../../model/types.js";
import { loadOnDemand, type Reading } from "../records/associations/load-on-demand.js";
import { Domain } from "../records/domain.js";
import { entityOf, type Entity } from "../records/entity.js";
import { valueAt } from "../records/state.js";
import { currentContext } from "../support/context.js";
import { memoize } from "../support/memoize.js";

const TYPES_OF_PRIMITIVES: Partial<Record<string, ValueTypeName>> = {
  number: "number",
  bigint: "bigint",
  boolean: "boolean",
};

/** Whether a path names a getter, or else a transient field, the id or the version, which are shown alike. */
export function isGetter(entity: Entity, path: string): boolean {
  const point = path.lastIndexOf(".");
  if (point < 0) {
    const isNamed = path === "id" || path === "version" || entity.spec.transients.includes(path);
    return isNamed && !memberAt(entity.members, path);
  }
  const holder = memberAt(entity.members, path.slice(0, point));
  return (
    holder?.kind === "embedded" &&
    path.slice(point + 1) in entity.embeddedType(holder).prototype &&
    !memberAt(entity.members, path)
  );
}

function typeOfValue(value: unknown): ValueTypeName {
  if (value instanceof Date) return "Date";
  return TYPES_OF_PRIMITIVES[typeof value] ?? "string";
}

/** A getter described as a property. Where it declares no type, `value` decides. */
export function getterProperty(entity: Entity, path: string, value?: unknown): Property {
  return {
    kind: "value",
    ...(entity.spec.getters?.[path] ?? { type: typeOfValue(value) }),
    name: path.slice(path.lastIndexOf(".") + 1),
    path,
    column: "",
    optional: true,
    absentIsNull: false,
    hasDefault: false,
    constraints: {},
    computed: {},
    declaredIn: entity.name,
    location: entity.spec.location,
  };
}

export function readGetter(record: Domain, path: string): unknown {
  const value = valueAt(record, path);
  if (!(value instanceof Promise)) return value;
  // Nothing waits for it, and a rejection would otherwise end the process.
  value.catch(() => undefined);
  throw new TypeError("it gives a promise, and a page needs the value itself");
}

/** By context, so that a batch is read for one visitor and in one transaction. */
const batches = new WeakMap<object, { readings: Reading[]; loaded: Promise<void> }>();

/** A page renders all its cells before it waits for any, so they end up in one batch. */
function loadInBatch(reading: Reading): Promise<void> {
  const context = currentContext();
  const batch = memoize(batches, context, () => {
    const readings: Reading[] = [];
    const loaded = Promise.resolve().then(() => {
      batches.delete(context);
      return loadOnDemand(readings);
    });
    return { readings, loaded };
  });
  batch.readings.push(reading);
  return batch.loaded;
}

/**
 * Calls `render` once all that a getter reads is loaded, and for a stored property at once. The
 * calls of one page share their queries.
 *
 * @example
 * {whenLoaded(invoice, "total", () => <strong>{invoice.total}</strong>)}
 */
export function whenLoaded<Result>(
  record: Domain,
  path: string,
  render: () => Result,
): Result | Promise<Awaited<Result>> {
  if (!isGetter(entityOf(record), path)) return render();
  // A record is shown by its label, which may need more.
  const read = (): unknown =>
    [readGetter(record, path)].flat().map((each) => each instanceof Domain && each.toString());
  return loadInBatch({ record, read }).then(() => Promise.resolve(render()));
}
