import { sql } from "kysely";
import { UserError } from "../../model/diagnostics.js";
import { execute, withTransaction } from "../database/connection.js";
import type { Row, Sql } from "../database/dialect.js";
import { decodeArguments, isSealed } from "./arguments.js";
import { TABLE, toJob } from "./store.js";

export interface ListedJob {
  id: string;
  name: string;
  state: string;
  attempts: number;
  /** When it is next due, or when it failed. Absent while it runs. */
  at?: string;
  arguments?: unknown;
  error?: string;
}

function toListed(row: Row): ListedJob {
  const { id, name, args, attempts, runAt } = toJob(row);
  const isRunning = row.claim !== null && runAt > Date.now();
  return {
    id,
    name,
    state: isRunning ? "running" : String(row.state),
    attempts,
    at: isRunning ? undefined : new Date(runAt).toISOString(),
    arguments: isSealed(args) ? "(secret)" : decodeArguments(args),
    error: row.error === null ? undefined : String(row.error),
  };
}

/** Failed jobs come first, then schedules, then the rest in the order in which they are due. */
export async function findJobs(
  onlyFailed: boolean,
  limit: number,
): Promise<{ jobs: ListedJob[]; total: number }> {
  const source = onlyFailed ? sql`${TABLE} where state = 'failed'` : TABLE;
  const counted = await execute(sql`select count(*) as total from ${source}`);
  const { rows } = await execute(
    sql`select * from ${source}
        order by case state when 'failed' then 0 when 'scheduled' then 1 else 2 end, run_at, id
        limit ${sql.lit(limit)}`,
  );
  return { jobs: rows.map(toListed), total: Number(counted.rows[0]?.total) };
}

/** A job that waits for its next attempt has failed too, and can be named. */
function changeFailed(change: Sql, ids: string[] | "all"): Promise<number> {
  const count = async (condition: Sql): Promise<number> =>
    Number((await execute(sql`${change} where ${condition}`)).numAffectedRows);
  if (ids === "all") return count(sql`state = 'failed'`);
  return withTransaction(async () => {
    const distinct = new Set(ids);
    for (const id of distinct) {
      if ((await count(sql`id = ${id} and error is not null and claim is null`)) === 0)
        throw new UserError(
          `no failed job has the id "${id}", so nothing was changed`,
          "list-jobs shows their ids.",
        );
    }
    return distinct.size;
  });
}

/** Each gets all of its attempts again. */
export function retryFailed(ids: string[] | "all"): Promise<number> {
  return changeFailed(
    sql`update ${TABLE} set state = 'queued', attempts = 0, error = null, run_at = ${Date.now()}`,
    ids,
  );
}

export function discardFailed(ids: string[] | "all"): Promise<number> {
  return changeFailed(sql`delete from ${TABLE}`, ids);
}
