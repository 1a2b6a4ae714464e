interface Shelf<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** What a map holds for a key, made on first use. */
export function remember<Key, Value>(
  shelf: Shelf<Key, Value>,
  key: Key,
  make: (key: Key) => NoInfer<Value>,
): Value {
  let value = shelf.get(key);
  if (value === undefined) shelf.set(key, (value = make(key)));
  return value;
}
