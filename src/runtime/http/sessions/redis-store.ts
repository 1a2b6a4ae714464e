import { Redis } from "ioredis";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import { markTrouble } from "../../database/trouble.js";
import type { Store } from "./store.js";

const ADD = `local total = redis.call('incrby', KEYS[1], ARGV[1])
if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
return total`;

const OPTIONS = ["db", "family", "username", "password"];

function databaseIn(url: string): number {
  const parsed = /^rediss?:\/\//.test(url) ? URL.parse(url) : null;
  const database = parsed?.pathname.slice(1) || parsed?.searchParams.get("db") || "0";
  if (!parsed || !/^\d+$/.test(database))
    throw new UserError("REDIS_URL cannot be read", "Write redis://host:6379/0 or rediss://…");
  const unknown = [...parsed.searchParams.keys()].find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) {
    throw new UserError(
      `REDIS_URL has an option that is not supported: ${unknown}`,
      `The options are ${OPTIONS.join(", ")}. For TLS, write rediss://…`,
    );
  }
  return Number(database);
}

async function answerTo<Reply>(command: Promise<Reply>): Promise<Reply> {
  try {
    return await command;
  } catch (error) {
    throw markTrouble(error, "unavailable");
  }
}

/** While Redis is away, commands fail at once, and so do logins: nothing is let through unchecked. */
export async function openRedisStore(url: string): Promise<Store> {
  const database = databaseIn(url);
  const redis = new Redis(url, {
    keyPrefix: "sangreal:",
    lazyConnect: true,
    enableOfflineQueue: false,
    commandTimeout: 5000,
    // After a failover, the same name leads to the new primary.
    reconnectOnError: ({ message }) => message.includes("READONLY"),
  });
  let cause: unknown;
  redis.on("error", (error) => (cause = error));
  try {
    await redis.connect();
    // The client itself goes on with database 0 if there is no such database.
    await (database === 0 ? redis.ping() : redis.select(database));
  } catch (error) {
    redis.disconnect();
    throw new UserError(
      `cannot connect to Redis at ${new URL(url).host}: ${messageOf(cause ?? error)}`,
    );
  }
  return {
    get: async (key) => (await answerTo(redis.get(key))) ?? undefined,
    set: async (key, value, lifetime) =>
      void (await answerTo(redis.set(key, value, "PX", Math.ceil(lifetime)))),
    replace: async (key, value, lifetime) =>
      void (await answerTo(redis.set(key, value, "PX", Math.ceil(lifetime), "XX"))),
    delete: async (key) => void (await answerTo(redis.del(key))),
    add: async (key, amount, lifetime) =>
      Number(await answerTo(redis.eval(ADD, 1, key, amount, Math.ceil(lifetime)))),
    close: async () => redis.disconnect(),
  };
}
