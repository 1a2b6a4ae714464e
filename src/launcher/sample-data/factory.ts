import type { Faker } from "@faker-js/faker";
import { keepsDefault, neededTargets } from "../../generators/tests/fixture.js";
import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import {
  isAssociation,
  isAutomatic,
  isCollection,
  isReference,
  isUpload,
  isWritten,
  needsValue,
  topOf,
  uniqueGroup,
} from "../../model/members.js";
import { naturalName } from "../../model/names.js";
import type { Association, Member, Reference } from "../../model/types.js";
import { assign } from "../../runtime/records/assign.js";
import { linkOf } from "../../runtime/records/associations/links.js";
import type { Entity } from "../../runtime/records/entity.js";
import type { DomainRecord } from "../../runtime/records/record.js";
import { fieldsOf, type Fields } from "../../runtime/records/state.js";
import type { FieldError } from "../../runtime/validation/field-errors.js";
import { isLink, suppliersOf } from "./order.js";
import { agree, covers, isKind, Ownership, passesOwners, type Owners } from "./owners.js";
import { Pool } from "./pool.js";
import { exhaustedBy, MAX_ATTEMPTS, NoValidRow, refusalsOf } from "./refusals.js";
import type { Theme } from "./texts.js";
import { valueFor } from "./values.js";

/** After this many refusals, being valid counts for more than being believable. */
const BELIEVABLE_ATTEMPTS = 10;
const MAX_NESTING = 20;
const SHARE_FILLED = 0.8;

/** One attempt at a row. */
interface Draft {
  entity: Entity;
  owners: Owners;
  isLoose: boolean;
  /** The references for which no stored target would do. */
  exhausted: string[];
  depth: number;
}

/** Makes and saves valid rows, and those that they cannot do without. */
export class Factory {
  readonly made = new Map<Entity, number>();
  readonly pool: Pool;
  private readonly ownership = new Ownership();

  /** `accounts` are the user and role classes, which get only what they must have. */
  constructor(
    private readonly faker: Faker,
    private readonly accounts: Entity[],
  ) {
    this.pool = new Pool(faker);
  }

  async create(
    entity: Entity,
    owners: Owners = {},
    given: Fields = {},
    depth = 0,
  ): Promise<DomainRecord> {
    let errors: FieldError[] = [];
    let values: Fields = {};
    const clashes = new Map<string, number>();
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt += 1) {
      const isLoose = attempt >= BELIEVABLE_ATTEMPTS;
      const exhausted = exhaustedBy(entity, errors, clashes);
      const draft = { entity, owners: { ...owners }, isLoose, exhausted, depth };
      const drawn = this.valuesOf(draft, entity.members, this.themeFor(entity));
      // What was accepted mostly stays, or many validators would all have to be met by one chance.
      const refused = errors.map(({ field }) => topOf(field));
      const isKeeping = isLoose && attempt % 5 !== 0 && !refused.includes("");
      values = isKeeping
        ? { ...values, ...Object.fromEntries(refused.map((name) => [name, drawn[name]])) }
        : drawn;
      const record = new entity.type();
      assign(record, { ...values, ...(await this.linksOf(draft, given)) });
      if (isKind(entity, "user") && "disabled" in record) record.disabled = true;
      errors = await refusalsOf(entity, record);
      if (errors.length === 0) return this.complete(draft, record);
    }
    throw new NoValidRow(entity, errors);
  }

  private async complete({ entity, depth }: Draft, record: DomainRecord): Promise<DomainRecord> {
    this.made.set(entity, (this.made.get(entity) ?? 0) + 1);
    this.pool.add(record);
    for (const reference of entity.members.filter(isReference)) {
      const target = fieldsOf(record)[reference.name] as DomainRecord | null | undefined;
      if (target) this.pool.use(reference, target);
    }
    for (const collection of entity.members.filter(isCollection)) {
      const { reference } = linkOf(collection);
      const [supplier] = suppliersOf(collection);
      if (!reference || !supplier || depth >= MAX_NESTING) continue;
      const { least } = sizeLimits(entity.rulesOf(collection) as Rules);
      for (let count = 0; count < least; count += 1) {
        const owners = await this.ownership.through(supplier, reference, record);
        await this.create(supplier, owners, { [reference.name]: record }, depth + 1);
      }
    }
    return record;
  }

  private themeFor({ name }: Entity): Theme {
    const { faker } = this;
    const person = { firstName: faker.person.firstName(), lastName: faker.person.lastName() };
    return { faker, className: naturalName(name), person, start: faker.date.past() };
  }

  private isFilled({ entity, isLoose }: Draft, member: Member): boolean {
    if (isAutomatic(member) || !isWritten(member, false)) return false;
    if (needsValue(member) || (!member.optional && uniqueGroup(entity.spec, member))) return true;
    if (this.accounts.includes(entity) || member.constraints.password) return false;
    if (!isLoose && (isUpload(member) || keepsDefault(entity.spec, member))) return false;
    return this.faker.datatype.boolean(isLoose ? 0.5 : SHARE_FILLED);
  }

  private valuesOf(draft: Draft, members: Member[], theme: Theme): Fields {
    const values: Fields = {};
    for (const member of members) {
      if (isAssociation(member) || !this.isFilled(draft, member)) continue;
      values[member.name] =
        member.kind === "embedded"
          ? this.valuesOf(draft, member.members, theme)
          : valueFor(member, draft.entity.rulesOf(member) as Rules, theme, draft.isLoose);
    }
    return values;
  }

  /** The references that say whose the row is come first, and the others keep to those owners. */
  private async linksOf(draft: Draft, given: Fields): Promise<Fields> {
    const { entity } = draft;
    const rank = (member: Association): number =>
      (isReference(member) && passesOwners(entity, member) ? 0 : 2) +
      Number(!neededTargets(member));
    const links = { ...given };
    for (const member of entity.members.filter(isLink).sort((a, b) => rank(a) - rank(b))) {
      if (Object.hasOwn(given, member.name)) continue;
      links[member.name] = isReference(member)
        ? await this.targetOf(draft, member)
        : await this.membersOf(draft, member);
    }
    return links;
  }

  private async targetOf(draft: Draft, reference: Reference): Promise<DomainRecord | undefined> {
    const { entity, isLoose } = draft;
    const isScope = entity.spec.scopedBy?.path[0] === reference.name;
    const isNeeded = !reference.optional || isScope;
    // A row with no owner would be hidden. Only a tree has tops.
    const isWanted = reference.owned && !isLoose && !suppliersOf(reference).includes(entity);
    if (!isNeeded && !isWanted && !this.isFilled(draft, reference)) return undefined;
    return this.choose(draft, reference, isNeeded, []);
  }

  private async membersOf(draft: Draft, member: Association): Promise<DomainRecord[]> {
    const { least, most } = sizeLimits(draft.entity.rulesOf(member) as Rules);
    const wanted = this.isFilled(draft, member) ? this.faker.number.int({ min: 1, max: 3 }) : 0;
    const members: DomainRecord[] = [];
    while (members.length < Math.min(most, Math.max(least, wanted))) {
      const next = await this.choose(draft, member, members.length < least, members);
      if (!next) break;
      members.push(next);
    }
    return members;
  }

  private async choose(
    draft: Draft,
    member: Association,
    isNeeded: boolean,
    taken: DomainRecord[],
  ): Promise<DomainRecord | undefined> {
    const { entity, owners, depth } = draft;
    const ownersWith = (target: DomainRecord): Promise<Owners> =>
      isReference(member)
        ? this.ownership.through(entity, member, target)
        : this.ownership.of(target);
    const maySettle = isNeeded || (isReference(member) && passesOwners(entity, member));
    const accepts = async (target: DomainRecord): Promise<boolean> => {
      const theirs = await ownersWith(target);
      const fits = maySettle
        ? agree(owners, theirs) && !Object.values(theirs).includes(null)
        : covers(owners, theirs);
      if (fits) Object.assign(owners, theirs);
      return fits;
    };
    if (!draft.exhausted.includes(member.name)) {
      for await (const target of this.pool.candidates(entity, member))
        if (!taken.includes(target) && (await accepts(target))) return target;
    }
    const suppliers = suppliersOf(member);
    if (!isNeeded || suppliers.length === 0 || depth >= MAX_NESTING) return undefined;
    const supplier =
      suppliers.find(({ name }) => name === member.target) ??
      this.faker.helpers.arrayElement(suppliers);
    const made = await this.create(supplier, owners, {}, depth + 1);
    return (await accepts(made)) ? made : undefined;
  }
}
