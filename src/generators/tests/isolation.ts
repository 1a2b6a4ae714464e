import { literal, objectKey } from "../../model/literal.js";
import { classNamed, isBindable, isReference } from "../../model/members.js";
import { propertyName } from "../../model/names.js";
import { isScoped, scopedOwners } from "../../model/scopes.js";
import type { DomainClass, Model, Reference } from "../../model/types.js";
import { namesOf, type ClassNames } from "../identifiers.js";
import { supplierOf } from "./fixture.js";

/** How a test stores a record of a scoped class, and looks at it from inside and outside its scope. */
interface ScopeCase {
  /** An expression that stores the record. */
  record: string;
  /** The statements that make the visitor someone who may see it. */
  enter: string[];
  /** The statement that then makes them someone who may not. */
  leave: string;
  /** What to call these two. */
  insider: string;
  outsider: string;
}

export interface IsolationTests {
  /** Null if the class only refers to scoped ones. */
  own: ScopeCase | null;
  /** Whether the class has a `static scope` beside the scope that `own` tests. */
  hasSecondScope: boolean;
  references: (ScopeCase & { name: string })[];
  permissions: string[];
  /** The other classes whose fixtures the tests use. */
  suppliers: ClassNames[];
  /** The other classes whose `static scope` they replace. */
  stubbed: ClassNames[];
}

type Kind = "tenant" | "user" | "rule";

const VISITORS: Record<Kind, Pick<ScopeCase, "insider" | "outsider">> = {
  tenant: { insider: "a member of its tenant", outsider: "another tenant" },
  user: { insider: "its user", outsider: "another user" },
  rule: { insider: "someone whom the scope admits", outsider: "someone whom the scope refuses" },
};

/** Writes the code for one record, noting whom it comes to belong to. The tenant and user are their fixtures' shared ones. */
class CaseWriter {
  readonly suppliers = new Set<DomainClass>();
  readonly ruled = new Set<DomainClass>();
  /** The class's own scope first, then those of its owners. */
  private readonly holders = new Map<Kind, DomainClass>();

  constructor(private readonly model: Model) {}

  write(owner: DomainClass): ScopeCase | null {
    const record = this.stored(owner, [], []);
    const [tenant, user] = [this.holders.get("tenant"), this.holders.get("user")];
    const [ruled] = this.ruled;
    const own = owner.scopedBy?.to ?? (owner.hasScope && "rule");
    const kind = own || ([...this.holders.keys()][0] ?? (ruled && "rule"));
    if (!kind) return null;
    const actAs = (stranger?: Kind): string => {
      const pick = (each: DomainClass, as: Kind): string =>
        this.call(each, as === stranger ? "create()" : "shared()");
      const grants = [
        user && `principal: (${pick(user, "user")}).username`,
        tenant && `tenant: ${pick(tenant, "tenant")}`,
        "permissions",
      ];
      return `actAs({ ${grants.filter(Boolean).join(", ")} });`;
    };
    return {
      record,
      enter: [
        ...[...this.ruled].map((each) => stub(each, true)),
        ...(this.model.security ? [actAs()] : []),
      ],
      leave: kind === "rule" && ruled ? stub(ruled, false) : actAs(kind),
      ...VISITORS[kind],
    };
  }

  private call(supplier: DomainClass, method: string): string {
    this.suppliers.add(supplier);
    return `await ${namesOf(supplier).fixture}.${method}`;
  }

  private holder(kind: Kind, supplier: DomainClass): string {
    const first = this.holders.get(kind) ?? supplier;
    this.holders.set(kind, first);
    return this.call(first, "shared()");
  }

  /** `through` has what is left of the paths of the classes in `trail`, which lead through this one. */
  private stored(
    owner: DomainClass,
    through: NonNullable<DomainClass["scopedBy"]>[],
    trail: string[],
  ): string {
    if (owner.hasScope) this.ruled.add(owner);
    const isRevisited = trail.includes(owner.name);
    const scopes = [...through, ...(owner.scopedBy && !isRevisited ? [owner.scopedBy] : [])];
    const ended = scopes.find(({ path }) => path.length === 0);
    if (ended) return this.holder(ended.to, owner);
    const owners = isRevisited ? [] : this.ownersToFill(owner, trail);
    const values = owner.members.filter(isReference).flatMap((reference) => {
      const onward = scopes
        .filter(({ path }) => path[0] === reference.name)
        .map(({ path, to }) => ({ path: path.slice(1), to }));
      const supplier = supplierOf(this.model, reference);
      if (!supplier || (onward.length === 0 && !owners.includes(reference))) return [];
      const value = this.stored(supplier, onward, [...trail, owner.name]);
      return `${objectKey(reference.name)}: ${value}`;
    });
    return this.call(owner, `create(${values.length > 0 ? `{ ${values.join(", ")} }` : ""})`);
  }

  /** The required owners; or an optional one, if nothing else would bring the record into sight. */
  private ownersToFill(owner: DomainClass, trail: string[]): Reference[] {
    const owners = scopedOwners(this.model, owner, trail);
    const required = owners.filter(({ optional }) => !optional);
    return required.length > 0 || owner.scopedBy || owner.hasScope ? required : owners.slice(0, 1);
  }
}

function stub(owner: DomainClass, answer: boolean): string {
  return `stubScope(${namesOf(owner).typeName}, () => ${literal(answer)});`;
}

/** The references through which a request could name a record that is out of its sight. */
function scopedReferences(model: Model, owner: DomainClass): Reference[] {
  return owner.members
    .filter(isReference)
    .filter((each) => !each.isScope && isBindable(owner, each, false))
    .filter(({ name }) => !owner.hooks.beforeValidate?.includes(name))
    .filter(({ target }) => isScoped(model, classNamed(model, target)));
}

/** Null for a class that neither has a scope nor refers to one that has. */
export function isolationTests(model: Model, owner: DomainClass): IsolationTests | null {
  const writers: CaseWriter[] = [];
  const caseOf = (subject: DomainClass | undefined): ScopeCase | null => {
    const writer = new CaseWriter(model);
    writers.push(writer);
    return subject ? writer.write(subject) : null;
  };
  const own = isScoped(model, owner) ? caseOf(owner) : null;
  const referring = owner.isView ? [] : scopedReferences(model, owner);
  const references = referring.flatMap((reference) => {
    const found = caseOf(supplierOf(model, reference));
    return found ? [{ name: reference.name, ...found }] : [];
  });
  if (!own && references.length === 0) return null;
  const others = (classes: DomainClass[]): ClassNames[] =>
    [...new Set(classes)].filter((each) => each !== owner).map(namesOf);
  const permitted = new Set(
    model.security && [owner.name, ...referring.map(({ target }) => target)],
  );
  return {
    own,
    hasSecondScope: Boolean(owner.scopedBy && owner.hasScope),
    references,
    permissions: [...permitted].map((name) => `${propertyName(name)}:*`),
    suppliers: others(writers.flatMap(({ suppliers }) => [...suppliers])),
    stubbed: others(writers.flatMap(({ ruled }) => [...ruled])),
  };
}
