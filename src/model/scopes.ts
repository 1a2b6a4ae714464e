import type { ClassDeclaration, Written } from "./declarations.js";
import type { Diagnostics } from "./diagnostics.js";
import { classNamed, isReference, lineage } from "./members.js";
import { propertyName } from "./names.js";
import { closest } from "./suggest.js";
import type { DomainClass, Model, Reference } from "./types.js";

type ScopedBy = DomainClass["scopedBy"];

const MAX_EXAMPLE_DEPTH = 3;

/** Works out whom the rows of each class belong to. The nearest `scopedBy` of a class and its parents holds. */
export function assignScopes(
  model: Model,
  declarations: Map<string, ClassDeclaration>,
  problems: Diagnostics,
): void {
  const own = new Map(
    model.classes.map((owner) => {
      const written = declarations.get(owner.name)?.scopedBy;
      const scope = written
        ? writtenScope(model, owner, written, declarations, problems)
        : implicitScope(model, owner, problems);
      return [owner.name, scope];
    }),
  );
  for (const owner of model.classes) {
    const names = lineage(model, owner.name);
    if (names.some((name) => declarations.get(name)?.hasScope)) owner.hasScope = true;
    const scope = names.map((name) => own.get(name)).find(Boolean);
    if (!scope) continue;
    owner.scopedBy = scope;
    const reference = owner.members.filter(isReference).find(({ name }) => name === scope.path[0]);
    if (reference && scope.path.length === 1) reference.isScope = true;
  }
}

/** Whether a class is the tenant class or the user class, or extends one. */
function kindOf(model: Model, name: string): "tenant" | "user" | undefined {
  const { tenant = "", user = "" } = model.security ?? {};
  const names = lineage(model, name);
  if (names.includes(tenant)) return "tenant";
  return names.includes(user) ? "user" : undefined;
}

/** A tenant is its own, and a user is their tenant's. */
function implicitScope(model: Model, owner: DomainClass, problems: Diagnostics): ScopedBy {
  const { tenant, user } = model.security ?? {};
  if (owner.name === tenant) return { path: [], to: "tenant" };
  if (owner.name !== user || !tenant) return undefined;
  const usual = propertyName(tenant);
  const names = owner.members
    .filter((member) => isReference(member) && member.target === tenant)
    .map(({ name }) => name);
  const name = names.length === 1 ? names[0] : names.find((each) => each === usual);
  if (name) return { path: [name], to: "tenant" };
  const hint =
    names.length === 0
      ? `Add to ${user}: ${usual}?: ${tenant};`
      : `Say which: static scopedBy = "${names[0]}";`;
  return problems.add(owner.location, `cannot tell which ${tenant} a ${user} belongs to`, hint);
}

function writtenScope(
  model: Model,
  owner: DomainClass,
  { value, location }: Written,
  declarations: Map<string, ClassDeclaration>,
  problems: Diagnostics,
): ScopedBy {
  if (!model.security) {
    const hint =
      "Add it first, with this line left out: sangreal security-quick-start --tenant Company";
    return problems.add(location, "scopedBy needs security, which this app does not have", hint);
  }
  const refuse = (message: string, meant?: string): undefined => {
    const hint = `${meant ? `Did you mean ${meant}? ` : ""}${exampleFor(model, owner)}`;
    return problems.add(location, message, hint);
  };
  if (typeof value !== "string") return refuse("scopedBy must be a constant string");
  const path = value.split(".");
  let reached = owner;
  for (const name of path) {
    const member = reached.members.find((each) => each.name === name);
    if (!member) {
      // A field whose type could not be read has been reported already.
      const fields = lineage(model, reached.name).flatMap(
        (each) => declarations.get(each)?.fields ?? [],
      );
      if (fields.some((field) => field.name === name)) return undefined;
      const known = reached.members.filter(isReference).map((each) => each.name);
      const message = `scopedBy names "${name}", which is not a property of ${reached.name}`;
      return refuse(message, closest(name, known));
    }
    if (!isReference(member))
      return refuse(`scopedBy names ${reached.name}.${name}, which is not a reference`);
    reached = classNamed(model, member.target);
  }
  const to = kindOf(model, reached.name);
  if (to) return { path, to };
  const { tenant, user } = model.security;
  const ends = tenant ? `${tenant} or ${user}` : user;
  return refuse(`scopedBy "${value}" leads to ${reached.name}, and must lead to ${ends}`);
}

/** A `scopedBy` that would work for the class, or else the reference that it lacks. */
function exampleFor(model: Model, owner: DomainClass): string {
  let trails = [{ path: [] as string[], target: owner.name }];
  for (let depth = 0; depth < MAX_EXAMPLE_DEPTH; depth += 1) {
    trails = trails.flatMap(({ path, target }) =>
      classNamed(model, target)
        .members.filter(isReference)
        .map((next) => ({ path: [...path, next.name], target: next.target })),
    );
    const found = trails.find(({ target }) => kindOf(model, target));
    if (found) return `For example: static scopedBy = "${found.path.join(".")}";`;
  }
  const { tenant, user } = model.security ?? {};
  const name = tenant ? propertyName(tenant) : "owner";
  return `For example: ${name}!: ${tenant ?? user}; static scopedBy = "${name}";`;
}

/** The `BelongsTo` references from which a class takes a scope, leaving out those that lead back into `trail`. */
export function scopedOwners(model: Model, owner: DomainClass, trail: string[] = []): Reference[] {
  const passed = [...trail, owner.name];
  return owner.members
    .filter(isReference)
    .filter(({ owned, isScope, target }) => owned && !isScope && !passed.includes(target))
    .filter(({ target }) => isScoped(model, classNamed(model, target), passed));
}

/** Whether a class has a scope of its own, a parent's or an owner's. */
export function isScoped(model: Model, owner: DomainClass, trail: string[] = []): boolean {
  return Boolean(owner.scopedBy ?? owner.hasScope) || scopedOwners(model, owner, trail).length > 0;
}

/** Each reference along a class's `scopedBy`, with the class that has it. */
export function scopeSteps(
  model: Model,
  owner: DomainClass,
  path = owner.scopedBy?.path ?? [],
): [DomainClass, Reference][] {
  const reference = owner.members.filter(isReference).find(({ name }) => name === path[0]);
  if (!reference) return [];
  return [
    [owner, reference],
    ...scopeSteps(model, classNamed(model, reference.target), path.slice(1)),
  ];
}
