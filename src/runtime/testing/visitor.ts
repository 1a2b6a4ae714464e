import { SECURITY } from "../security/state.js";
import { GrantedSubject, type Grants } from "../security/subject.js";
import type { Subject } from "../support/subject.js";

/** So that a test of something else need not know about security. */
class Superuser extends GrantedSubject {
  override hasRole(): boolean {
    return true;
  }
}

function setVisitor(visitor: Subject | undefined): void {
  const security = SECURITY.find();
  if (security) security.standIn = visitor;
}

export function resetVisitor(): void {
  setVisitor(new Superuser({ principal: "test", permissions: ["*"] }));
}

/**
 * Says who the test's requests come from. By default that is someone with every role and
 * permission. `null` is a guest, who can log in for real.
 *
 * @example
 * actAs({ permissions: ["race:index"] });
 * expect((await client.get("/race/create")).status).toBe(403);
 */
export function actAs(grants: Grants | null): void {
  setVisitor(grants ? new GrantedSubject({ principal: "test", ...grants }) : undefined);
}
