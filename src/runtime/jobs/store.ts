import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { execute } from "../database/connection.js";
import type { Row, Sql } from "../database/dialect.js";
import { FORMAT_VERSION, JOB_TABLE } from "./table.js";

/** Plain JSON, so that any backend can carry it. */
export interface StoredJob {
  id: string;
  name: string;
  /** As `encodeArguments` gives them. */
  args: string;
  /** An `Actor`, as JSON. */
  actor: string;
  /** How many have been started. */
  attempts: number;
  runAt: number;
}

/** A job that one worker holds. Once another has taken it over, the claim changes nothing. */
export interface ClaimedJob extends StoredJob {
  claim: string;
}

/** How long a claim lasts unless it is renewed, and so how long a dead worker's jobs wait. */
export const LEASE = 30_000;

const MAX_ERROR_LENGTH = 10_000;
export const TABLE = sql.id(JOB_TABLE);
const COLUMNS = sql`id, format, name, arguments, actor, state, attempts, run_at, error`;

export const toJob = (row: Row): StoredJob => ({
  id: String(row.id),
  name: String(row.name),
  args: String(row.arguments),
  actor: String(row.actor),
  attempts: Number(row.attempts),
  runAt: Number(row.run_at),
});

/** PostgreSQL refuses a zero character. */
const errorText = (error: unknown): string =>
  ((error instanceof Error && error.stack) || String(error))
    .slice(0, MAX_ERROR_LENGTH)
    .replaceAll("\0", "\uFFFD");

export function insertion(job: StoredJob, state: string, error: string | null = null): Sql {
  const { id, name, args, actor, attempts, runAt } = job;
  const values = [id, FORMAT_VERSION, name, args, actor, state, attempts, runAt, error];
  return sql`insert into ${TABLE} (${COLUMNS}) values (${sql.join(values)})`;
}

export async function insertJob(job: StoredJob): Promise<void> {
  await execute(insertion(job, "queued"));
}

interface DueFilter {
  dueBy?: number;
  name?: string;
}

const isDue = (dueBy: number): Sql =>
  sql`state = 'queued' and run_at <= ${dueBy} and format <= ${FORMAT_VERSION}`;

/** Up to `limit` jobs that are due by `dueBy` and that no worker holds, the longest due first. */
export async function dueJobs(
  limit: number,
  { dueBy = Date.now(), name }: DueFilter = {},
): Promise<Pick<StoredJob, "id" | "name" | "runAt">[]> {
  const isNamed = name === undefined ? sql`` : sql`and name = ${name}`;
  const { rows } = await execute(
    sql`select id, name, run_at from ${TABLE} where ${isDue(dueBy)} ${isNamed}
        order by run_at, id limit ${sql.lit(limit)}`,
  );
  return rows.map((row) => ({
    id: String(row.id),
    name: String(row.name),
    runAt: Number(row.run_at),
  }));
}

/** Holds no lock and needs no session, so it works the same on every database and through a pooler. */
async function claimAmong(ids: string[], dueBy: number): Promise<ClaimedJob[]> {
  const isChosen = sql`id in (${sql.join(ids)})`;
  const claim = randomUUID();
  // Of workers that chose the same row, only the first still finds it due.
  await execute(
    sql`update ${TABLE} set claim = ${claim}, attempts = attempts + 1, run_at = ${Date.now() + LEASE}
        where ${isChosen} and ${isDue(dueBy)}`,
  );
  const { rows } = await execute(
    sql`select ${COLUMNS} from ${TABLE} where ${isChosen} and claim = ${claim} order by id`,
  );
  return rows.map((row) => ({ ...toJob(row), claim }));
}

/** Takes up to `limit` jobs that are due by `dueBy`, and counts an attempt for each. */
export async function claimJobs(
  limit: number,
  { dueBy = Date.now(), name }: DueFilter = {},
): Promise<ClaimedJob[]> {
  for (;;) {
    const ids = (await dueJobs(limit, { dueBy, name })).map(({ id }) => id);
    if (ids.length === 0) return [];
    const claimed = await claimAmong(ids, dueBy);
    if (claimed.length > 0) return claimed;
  }
}

/** Takes this job if it is still due, and counts an attempt. */
export async function claimJob(id: string): Promise<ClaimedJob | undefined> {
  return (await claimAmong([id], Date.now()))[0];
}

const isHeld = ({ id, claim }: ClaimedJob): Sql => sql`id = ${id} and claim = ${claim}`;

export async function renewClaim(job: ClaimedJob): Promise<void> {
  await execute(sql`update ${TABLE} set run_at = ${Date.now() + LEASE} where ${isHeld(job)}`);
}

export async function removeJob(job: ClaimedJob): Promise<void> {
  await execute(sql`delete from ${TABLE} where ${isHeld(job)}`);
}

/** Queues it again after `delay`, or with none keeps it as failed. */
export async function releaseJob(job: ClaimedJob, error: unknown, delay?: number): Promise<void> {
  await execute(
    sql`update ${TABLE} set state = ${delay === undefined ? "failed" : "queued"}, claim = null,
        run_at = ${Date.now() + (delay ?? 0)}, error = ${errorText(error)} where ${isHeld(job)}`,
  );
}
