import type { Store } from "./store.js";

const MAX_ENTRIES = 10_000;

/** In this process only. Past its limit, it forgets what was written longest ago. */
export class MemoryStore implements Store {
  private readonly entries = new Map<string, { value: string; expires: number }>();

  async get(key: string): Promise<string | undefined> {
    return this.live(key)?.value;
  }

  async set(key: string, value: string, lifetime: number): Promise<void> {
    this.put(key, value, Date.now() + lifetime);
  }

  async replace(key: string, value: string, lifetime: number): Promise<void> {
    if (this.live(key)) this.put(key, value, Date.now() + lifetime);
  }

  async delete(key: string): Promise<void> {
    this.entries.delete(key);
  }

  async add(key: string, amount: number, lifetime: number): Promise<number> {
    const { value = "0", expires = Date.now() + lifetime } = this.live(key) ?? {};
    const total = Number(value) + amount;
    this.put(key, String(total), expires);
    return total;
  }

  private live(key: string): { value: string; expires: number } | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expires > Date.now() ? entry : undefined;
  }

  private put(key: string, value: string, expires: number): void {
    this.entries.delete(key);
    this.entries.set(key, { value, expires });
    const [oldest = key] = this.entries.keys();
    if (this.entries.size > MAX_ENTRIES) this.entries.delete(oldest);
  }
}
