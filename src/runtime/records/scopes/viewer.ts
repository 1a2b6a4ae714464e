import { Key } from "../../support/context.js";
import type { Subject } from "../../support/subject.js";

/** Whom records are read and written for. A request and `runAs` provide it; other code sees all. */
export const VIEWER = new Key<(() => Subject) | undefined>();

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
  return VIEWER.with(undefined, work);
}
