import type { Failure } from "../../model/constraints/checks.js";
import type { Rules } from "../../model/constraints/rules.js";

/** Lets a validator with three parameters report errors on any property. */
export interface Errors {
  rejectValue(field: string, code: string, args?: unknown[]): void;
}

/** True or nothing passes; false fails; text is an error code; a list is a code with arguments. */
export type Verdict = boolean | string | readonly unknown[] | null | undefined | void;

export type Validator = (
  value: unknown,
  owner: object,
  errors: Errors,
) => Verdict | Promise<Verdict>;

/** A member's rules in the running app, where its validator is code. */
export type LiveRules = Omit<Rules, "validator"> & { validator?: Validator };

export function failureOf(verdict: Verdict): Failure | undefined {
  if (verdict == null || verdict === true) return undefined;
  const [code, ...args] = [verdict].flat() as unknown[];
  return {
    code: (code && String(code)) || "validator.invalid",
    constraint: "validator",
    args,
  } as Failure;
}
