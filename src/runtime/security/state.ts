import { Key } from "../support/context.js";
import type { Subject } from "../support/subject.js";
import type { Policy } from "./rules.js";

export interface SecurityState {
  policy: Policy;
  /** The last login under way from each address. */
  loginQueues: Map<string, Promise<unknown>>;
  /** Set only by tests: who their requests come from, until someone logs in. */
  standIn?: () => Promise<Subject>;
}

export const SECURITY = new Key<SecurityState>(
  "The app has no config/security.ts. Run: sangreal security-quick-start",
);

export function currentPolicy(): Policy {
  return SECURITY.get().policy;
}
