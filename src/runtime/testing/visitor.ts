import { Subject, type Grants } from "../security/subject.js";
import { currentSite } from "../http/site.js";

/** So that a test of something else need not know about security. */
class Superuser extends Subject {
  override hasRole(): boolean {
    return true;
  }
}

export function resetVisitor(): void {
  currentSite().standIn = new Superuser({ principal: "test", permissions: ["*"] });
}

/**
 * Says who the test's requests come from. By default that is someone with every role and permission.
 * `null` is a guest, who can log in for real.
 */
export function actAs(grants: Grants | null): void {
  currentSite().standIn = grants ? new Subject({ principal: "test", ...grants }) : undefined;
}
