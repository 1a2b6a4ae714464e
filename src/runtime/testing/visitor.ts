import { idIn } from "../records/assign.js";
import { allEntities } from "../records/entity.js";
import { findOne } from "../records/query/finders.js";
import type { Id } from "../records/record.js";
import { unscoped } from "../records/scopes/viewer.js";
import { fieldsOf } from "../records/state.js";
import { SECURITY, type SecurityState } from "../security/state.js";
import { GrantedSubject, type Grants } from "../security/subject.js";
import type { Subject } from "../support/subject.js";

/** So that a test of something else need not know about security. */
class Superuser extends GrantedSubject {
  override hasRole(): boolean {
    return true;
  }
}

function setVisitor(visitor: SecurityState["standIn"]): void {
  const security = SECURITY.find();
  if (security) security.standIn = visitor;
}

export function resetVisitor(): void {
  setVisitor(async () => new Superuser({ principal: "test", permissions: ["*"] }));
}

interface Visitor extends Omit<Grants, "tenant" | "userId"> {
  /** The tenant whose rows they see, or its id. */
  tenant?: Id | { id: Id } | null;
}

/** Looked up for each request, since the test may make the user after calling `actAs`. */
async function subjectFor({ principal = "test", tenant, ...grants }: Visitor): Promise<Subject> {
  const users = allEntities().find(({ name, model }) => name === model.security?.user);
  const user = users && (await unscoped(() => findOne(users, { where: { username: principal } })));
  const [reference = ""] = users?.spec.scopedBy?.path ?? [];
  const own = user && fieldsOf(user)[reference];
  return new GrantedSubject({
    ...grants,
    principal,
    userId: user?.id,
    tenant: idIn(tenant === undefined ? own : tenant),
  });
}

/**
 * Says who the test's requests come from. By default that is someone with every role and permission.
 * `null` is a guest, who can log in for real. A `principal` that names a user sees that user's rows,
 * and their tenant's unless `tenant` gives another. The test's own code still sees every row.
 *
 * @example
 * actAs({ principal: "ada", tenant: acme, permissions: ["invoice:*"] });
 */
export function actAs(visitor: Visitor | null): void {
  setVisitor(visitor ? () => subjectFor(visitor) : undefined);
}
