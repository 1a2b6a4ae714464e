import { withTransaction } from "../database/connection.js";

type Method = (this: object, ...args: unknown[]) => unknown;

const prepared = new WeakSet<object>();

function makeTransactional(prototype: object): void {
  prepared.add(prototype);
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (
      (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] !==
      "AsyncFunction"
    )
      continue;
    (prototype as Record<string, Method>)[name] = function (...args) {
      return withTransaction(() => (value as Method).apply(this, args));
    };
  }
}

/**
 * Each `async` method of a service runs in a transaction, which is undone if the method throws.
 *
 * @example
 * export class RaceService extends Service {
 *   async replace(old: Race, next: Race): Promise<void> {
 *     await old.delete();
 *     await next.save();
 *   }
 * }
 */
export abstract class Service {
  constructor() {
    let prototype = Object.getPrototypeOf(this) as object;
    for (
      ;
      prototype !== Service.prototype && !prepared.has(prototype);
      prototype = Object.getPrototypeOf(prototype) as object
    ) {
      makeTransactional(prototype);
    }
  }
}
