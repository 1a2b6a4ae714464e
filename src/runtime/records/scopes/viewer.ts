import { Key } from "../../support/context.js";
import type { Subject } from "../../support/subject.js";

/** Whom records are read and written for. A request and `runAs` provide it; other code sees all. */
export const VIEWER = new Key<(() => Subject) | undefined>();

/** The viewer that `unscoped` has set aside. */
const SET_ASIDE = new Key<(() => Subject) | undefined>();

const actor = (): (() => Subject) | undefined => VIEWER.find() ?? SET_ASIDE.find();

/** Whom the code is running for, whether or not scopes apply. */
export function actingSubject(): Subject | undefined {
  return actor()?.();
}

/** The subject that scopes apply to; undefined where every row is in sight. */
export function restrictedViewer(): Subject | undefined {
  const viewer = VIEWER.find()?.();
  return viewer?.isPermitted(["*"]) ? undefined : viewer;
}

/**
 * Runs `work` with every row in sight, whatever the classes' scopes say.
 *
 * @example
 * const isTaken = await unscoped(async () => (await User.countBy({ username })) > 0);
 */
export function unscoped<Result>(work: () => Result): Result {
  return SET_ASIDE.with(actor(), () => VIEWER.with(undefined, work));
}
