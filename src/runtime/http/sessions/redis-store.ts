import { Redis } from "ioredis";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import type { Store } from "./store.js";

const ADD = `local total = redis.call('incrby', KEYS[1], ARGV[1])
if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
return total`;

/** While Redis is away, commands fail at once, and so do logins: nothing is let through unchecked. */
export async function openRedisStore(url: string): Promise<Store> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new UserError("REDIS_URL cannot be read", "Write redis://host:6379 or rediss://…");
  const redis = new Redis(url, {
    keyPrefix: "sangreal:",
    lazyConnect: true,
    enableOfflineQueue: false,
    commandTimeout: 5000,
  });
  let cause: unknown;
  redis.on("error", (error) => (cause = error));
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    redis.disconnect();
    throw new UserError(
      `cannot connect to Redis at ${new URL(url).host}: ${messageOf(cause ?? error)}`,
    );
  }
  return {
    get: async (key) => (await redis.get(key)) ?? undefined,
    set: async (key, value, lifetime) =>
      void (await redis.set(key, value, "PX", Math.ceil(lifetime))),
    replace: async (key, value, lifetime) =>
      void (await redis.set(key, value, "PX", Math.ceil(lifetime), "XX")),
    delete: async (key) => void (await redis.del(key)),
    add: async (key, amount, lifetime) =>
      Number(await redis.eval(ADD, 1, key, amount, Math.ceil(lifetime))),
    close: async () => redis.disconnect(),
  };
}
