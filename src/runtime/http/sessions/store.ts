/** Short texts that expire, shared by all instances of the app. Lifetimes are in milliseconds. */
export interface Store {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string, lifetime: number): Promise<void>;
  /** Like `set`, but never brings back a key that has been deleted. */
  replace(key: string, value: string, lifetime: number): Promise<void>;
  delete(key: string): Promise<void>;
  /** Adds to a count in one step, and gives the new total. Its lifetime runs from the first call. */
  add(key: string, amount: number, lifetime: number): Promise<number>;
  close?(): Promise<void>;
}
