import { randomUUID } from "node:crypto";
import { actingSubject, unscoped, VIEWER } from "../records/scopes/viewer.js";
import { subjectOfAccounts } from "../security/identity.js";
import { SECURITY } from "../security/state.js";
import { ASSUMED_SUBJECT, GrantedSubject, GUEST, type AccountName } from "../security/subject.js";
import type { Subject } from "../support/subject.js";

/** Who queued a job, as it is stored. Empty for code that ran for nobody, and so saw every row. */
export interface Actor {
  /** None for a guest. Their rights are looked up when the job runs. */
  accounts?: readonly AccountName[];
  /** Tells the account from a later one of the same name. */
  userId?: Subject["userId"];
  isRemembered?: boolean;
  /** It was queued inside `unscoped`. */
  isUnscoped?: boolean;
  /** Names a test's visitor, whom no realm knows. */
  standIn?: string;
}

const standIns = new Map<string, Subject>();

export function currentActor(): Actor {
  const subject = SECURITY.find() && actingSubject();
  if (!subject) return {};
  const { userId, isRemembered, isGuest } = subject;
  const accounts = subject instanceof GrantedSubject ? subject.accounts : [];
  const actor = { accounts, userId, isRemembered, isUnscoped: !VIEWER.find() };
  if (isGuest || accounts.length > 0) return actor;
  const standIn = randomUUID();
  standIns.set(standIn, subject);
  return { ...actor, standIn };
}

async function subjectFor({ accounts = [], standIn, ...actor }: Actor): Promise<Subject> {
  if (accounts.length === 0 && !standIn) return GUEST;
  const subject = standIn
    ? standIns.get(standIn)
    : await subjectOfAccounts(accounts, actor.isRemembered);
  if (subject && (actor.userId === undefined || subject.userId === actor.userId)) return subject;
  const name = JSON.stringify(accounts[0]?.principal ?? "test");
  throw new Error(`The account ${name}, which queued this job, is gone or blocked.`);
}

/** Throws, and runs nothing, if the account can no longer log in. */
export async function runAsActor(actor: Actor, work: () => unknown): Promise<unknown> {
  if (!actor.accounts) return work();
  const subject = await subjectFor(actor);
  const scoped = actor.isUnscoped ? () => unscoped(work) : work;
  return ASSUMED_SUBJECT.with(subject, () => VIEWER.with(() => subject, scoped));
}
