import { AsyncLocalStorage } from "node:async_hooks";

// An application owns a context, with its database, messages and classes. A request or a
// transaction adds to it. Each layer declares the keys for its own part.

export class Context {
  private readonly values = new Map<Key<unknown>, unknown>();
  readonly root: Context;

  constructor(private readonly parent?: Context) {
    this.root = parent?.root ?? this;
  }

  provide<Value>(key: Key<Value>, value: Value): this {
    this.values.set(key, value);
    return this;
  }

  find<Value>(key: Key<Value>): Value | undefined {
    return this.values.has(key) ? (this.values.get(key) as Value) : this.parent?.find(key);
  }

  run<Result>(work: () => Result): Result {
    return storage.run(this, work);
  }
}

/** One storage for all, since each has a cost per promise. */
const storage = new AsyncLocalStorage<Context>();
let fallback = new Context();

export function currentContext(): Context {
  return storage.getStore() ?? fallback;
}

/** Code that no application called, such as a test or a console, then works in this one. */
export function setDefaultContext(context: Context): void {
  fallback = context;
}

/** Names one value of the current context. */
export class Key<Value> {
  /** `whenMissing` is the error for code that needs the value where there is none. */
  constructor(private readonly whenMissing = "The application has not started.") {}

  find(): Value | undefined {
    return currentContext().find(this);
  }

  get(): Value {
    const value = this.find();
    if (value === undefined) throw new Error(this.whenMissing);
    return value;
  }

  /** Runs `work`, and all that it starts, with this value. */
  with<Result>(value: Value, work: () => Result): Result {
    return new Context(currentContext()).provide(this, value).run(work);
  }
}
