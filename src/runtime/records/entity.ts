import { compileRules } from "../../model/constraints/rules.js";
import { flatten, isAssociation, isDerived, labelProperty, lineage } from "../../model/members.js";
import { suggest } from "../../model/suggest.js";
import type { DomainClass, Embedded, Member, Model, Property } from "../../model/types.js";
import { Key } from "../support/context.js";
import type { LiveRules } from "../validation/validator.js";
import { QueryError } from "./errors.js";
import type { DomainRecord } from "./record.js";
import { fieldsOf } from "./state.js";

export type Constructor = new () => object;

/** The app's classes, each under `file#Name`. */
export type Constructors = Record<string, unknown>;

/** A domain class of the running app: its model joined with its code. */
export class Entity {
  readonly name: string;
  readonly table: string;
  readonly members: Member[];
  /** What its records are called by, unless it has a `toString`. */
  readonly labelProperty?: Property;
  /** The class itself and those that extend it. */
  readonly family: Entity[] = [];
  private readonly byPath = new Map<string, Member>();
  private readonly rules = new Map<Member, LiveRules>();

  constructor(
    readonly model: Model,
    readonly spec: DomainClass,
    readonly type: new () => DomainRecord,
    private readonly constructors: Constructors,
  ) {
    this.name = spec.name;
    this.table = spec.table ?? "";
    this.members = spec.members;
    this.labelProperty = labelProperty(spec);
    this.collectRules(spec.members, type);
  }

  member(path: string): Member {
    const member = this.byPath.get(path);
    if (member) return member;
    const hint =
      suggest(
        path,
        flatten(this.members).map((each) => each.path),
      ) ?? "";
    throw new QueryError(`${this.name} has no property "${path}". ${hint}`.trim());
  }

  rulesOf(member: Member): LiveRules {
    return this.rules.get(member) ?? {};
  }

  embeddedType({ targetFile, target }: Embedded): Constructor {
    return this.constructors[`${targetFile}#${target}`] as Constructor;
  }

  get hasAssociations(): boolean {
    return this.members.some(isAssociation);
  }

  // The running class has the validators and computed bounds that the model cannot hold.
  private collectRules(members: Member[], type: Constructor): void {
    const blocks: Record<string, object | undefined>[] = [];
    for (let each: object | null = type; each; each = Object.getPrototypeOf(each) as object) {
      if (Object.hasOwn(each, "constraints")) blocks.unshift(fieldsOf(each).constraints as never);
    }
    for (const member of members) {
      this.byPath.set(member.path, member);
      const written = blocks.map((block) => block[member.name]);
      const merged = Object.assign({}, member.constraints, ...written) as object;
      this.rules.set(member, liveRules(member, merged));
      if (member.kind === "embedded") this.collectRules(member.members, this.embeddedType(member));
    }
  }
}

/** Nobody could mend a value that the database gives, so it is held to no rule. */
function liveRules(member: Member, written: object): LiveRules {
  if (isDerived(member)) return { scale: member.constraints.scale };
  return compileRules(member, written) as LiveRules;
}

/** The domain classes and commands of one application. */
export class Entities {
  readonly byName = new Map<string, Entity>();
  readonly byType = new Map<object, Entity>();

  constructor(model: Model, constructors: Constructors) {
    for (const spec of model.classes) {
      const type = constructors[`${spec.location.file}#${spec.name}`] as new () => DomainRecord;
      const entity = new Entity(model, spec, type, constructors);
      this.byName.set(spec.name, entity);
      this.byType.set(type, entity);
    }
    for (const entity of this.byName.values()) {
      for (const name of lineage(model, entity.name)) this.byName.get(name)?.family.push(entity);
    }
  }
}

export const ENTITIES = new Key<Entities>();

export function allEntities(): Entity[] {
  return [...ENTITIES.get().byName.values()];
}

export function entityNamed(name: string): Entity {
  return ENTITIES.get().byName.get(name) as Entity;
}

/** The entity of a domain class, or of one of its records. */
export function entityOf(subject: object): Entity {
  const type = typeof subject === "function" ? subject : subject.constructor;
  const entity = ENTITIES.find()?.byType.get(type);
  if (entity) return entity;
  throw new Error(
    `${type.name} is not a domain class of a started application. Domain classes and commands are exported ` +
      "from app/domain and app/commands, and work under run-app and test-app but not while modules are loading.",
  );
}
