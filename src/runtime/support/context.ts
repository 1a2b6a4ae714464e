import { AsyncLocalStorage } from "node:async_hooks";
import type { Transaction } from "../database/connection.js";
import type { Subject } from "../security/subject.js";
import type { RequestContext } from "../http/request-context.js";

/** What the running code is part of. One storage for all, since each has a cost per promise. */
export interface Scope {
  transaction?: Transaction;
  request?: RequestContext;
  /** Set by `runAs`. */
  subject?: Subject;
}

const storage = new AsyncLocalStorage<Scope>();

export function currentScope(): Scope {
  return storage.getStore() ?? {};
}

export function within<Result>(scope: Scope, work: () => Result): Result {
  return storage.run({ ...currentScope(), ...scope }, work);
}
