import type { Json } from "../../records/field-types.js";
import { digest, newToken } from "../../support/tokens.js";
import type { Store } from "./store.js";

const FORMAT_VERSION = 1;
const MAX_SESSION_SIZE = 64 * 1024;

/** What is remembered about a visitor, on the server. Only a session that holds something exists. */
export interface Session {
  get<Value = Json>(name: string): Value | undefined;
  set(name: string, value: Json): void;
  delete(name: string): void;
  /** Forgets everything, the visitor's login included. */
  clear(): void;
}

export class StoredSession implements Session {
  private values = new Map<string, Json>();
  private token?: string;
  private retired?: string;
  private saved = "[]";
  private touched = 0;

  constructor(
    private readonly store: Store,
    private readonly idleTime: number,
  ) {}

  get<Value = Json>(name: string): Value | undefined {
    return this.values.get(name) as Value | undefined;
  }

  set(name: string, value: Json): void {
    this.values.set(name, value);
  }

  delete(name: string): void {
    this.values.delete(name);
  }

  clear(): void {
    this.values.clear();
    this.renew();
  }

  /** Whether saving it will change the visitor's cookie. */
  get isChangingId(): boolean {
    return this.retired !== undefined || (!this.token && this.values.size > 0);
  }

  /** Moves it to a new id, and destroys the old one. */
  renew(): void {
    this.retired ??= this.token;
    this.token = undefined;
  }

  /** An id that the store does not know is never adopted. */
  async load(token: string): Promise<void> {
    const text = await this.store.get(keyOf(token));
    const stored = JSON.parse(text ?? "{}") as {
      version?: number;
      touched: number;
      values: [string, Json][];
    };
    if (stored.version !== FORMAT_VERSION) return;
    Object.assign(this, {
      token,
      values: new Map(stored.values),
      saved: JSON.stringify(stored.values),
      touched: stored.touched,
    });
  }

  /** Gives the cookie's new value if it has changed: empty to remove it. */
  async save(): Promise<string | undefined> {
    if (this.values.size === 0) this.renew();
    if (this.retired) await this.store.delete(keyOf(this.retired));
    if (this.values.size === 0) return this.retired && "";
    const values = JSON.stringify([...this.values]);
    if (values.length > MAX_SESSION_SIZE)
      throw new Error("The session is larger than the limit of 64 KiB.");
    const text = `{"version":${FORMAT_VERSION},"touched":${Date.now()},"values":${values}}`;
    if (!this.token) {
      await this.store.set(keyOf((this.token = newToken())), text, this.idleTime);
      return this.token;
    }
    // Only reading keeps it alive too, though not with a write for every request.
    const isDue = Date.now() - this.touched > this.idleTime / 30;
    if (values !== this.saved || isDue)
      await this.store.replace(keyOf(this.token), text, this.idleTime);
    return undefined;
  }
}

function keyOf(token: string): string {
  return `session:${digest(token)}`;
}
