import { buildModel } from "../build-model.js";
import {
  Computed,
  Settings,
  type ClassDeclaration,
  type DeclaredType,
  type FieldDeclaration,
  type MembersDeclaration,
} from "../declarations.js";
import { Diagnostics, formatDiagnostic, UserError, type Location } from "../diagnostics.js";
import { sqlName } from "../names.js";
import {
  allFields,
  Code,
  isToMany,
  isToOne,
  lineageOf,
  targetOf,
  type ClassDraft,
  type FieldDraft,
} from "./draft.js";

const MAX_ROUNDS = 50;

/** Changes a draft so that the model accepts it, and says what it did; nothing if it has no remedy. */
type Repair = (problem: string) => string | undefined;

/** Turns drafts into declarations, remembering for each place how to take back what is there. */
class Declarer {
  readonly repairs = new Map<Location, { draft: ClassDraft; origin: Location; repair: Repair }>();

  constructor(private readonly all: ClassDraft[]) {}

  domainClass(draft: ClassDraft): ClassDeclaration {
    const mapping = new Settings();
    for (const [key, value] of Object.entries(draft.mapping)) {
      mapping.set(
        key,
        this.entry(draft, draft.location, value, () => this.dropMapping(draft, key)),
      );
    }
    const mappedBy = new Settings();
    for (const field of draft.fields) {
      const unmap = (): string => (
        (field.mapping = {}),
        `the mapping of ${field.name} is left out`
      );
      if (Object.keys(field.mapping).length > 0)
        mapping.set(field.name, this.entry(draft, field.location, field.mapping, unmap));
      const unlink = (): string =>
        field.type.kind === "HasOne"
          ? this.dropField(draft, field)
          : ((field.mappedBy = "none"), `${field.name} is now one-way`);
      if (field.mappedBy)
        mappedBy.set(field.name, this.entry(draft, field.location, field.mappedBy, unlink));
    }
    return {
      ...this.members(draft),
      extends: draft.parent?.name ?? null,
      abstract: draft.abstract,
      mapping,
      mappedBy,
      hasToString: false,
      hooks: {},
    };
  }

  private place(draft: ClassDraft, origin: Location, repair: Repair): Location {
    const location = { file: draft.name, line: this.repairs.size + 1 };
    this.repairs.set(location, { draft, origin, repair });
    return location;
  }

  private entry(
    draft: ClassDraft,
    origin: Location,
    value: unknown,
    repair: Repair,
  ): { value: unknown; location: Location } {
    const location = this.place(draft, origin, repair);
    const convert = (each: unknown): unknown => {
      if (each instanceof Code) return new Computed(each.source);
      const isPlain =
        typeof each === "object" &&
        each !== null &&
        Object.getPrototypeOf(each) === Object.prototype;
      return isPlain
        ? new Settings(
            Object.entries(each).map(([key, inner]) => [key, { value: convert(inner), location }]),
          )
        : each;
    };
    return { value: convert(value), location };
  }

  private members(draft: ClassDraft): MembersDeclaration {
    const constraints = new Settings();
    for (const [name, rules] of draft.constraints) {
      const origin =
        allFields(draft).find((field) => field.name === name)?.location ?? draft.location;
      const drop = (key: string): string => (
        rules.delete(key),
        `the constraint ${key} on ${name} is left out`
      );
      const value = new Settings(
        [...rules].map(([key, rule]) => [key, this.entry(draft, origin, rule, () => drop(key))]),
      );
      constraints.set(
        name,
        this.entry(
          draft,
          origin,
          value,
          () => (draft.constraints.delete(name), `the constraints on ${name} are left out`),
        ),
      );
    }
    const retable = (): string => {
      const own = sqlName(draft.name);
      const table = String(draft.mapping.table ?? own);
      draft.mapping.table = table.includes(own) ? `imported_${table}` : own;
      return `it now has the table ${String(draft.mapping.table)}`;
    };
    return {
      name: draft.name,
      location: this.place(draft, draft.location, retable),
      fields: draft.fields.map((field) => this.field(draft, field)),
      unstored: [],
      constraints,
    };
  }

  private field(draft: ClassDraft, field: FieldDraft): FieldDeclaration {
    const { name, optional, initial, location: origin } = field;
    const undefault = (): string => (
      (field.initial = undefined),
      `the default of ${name} is left out`
    );
    return {
      name,
      optional,
      type: this.type(field),
      absentIsNull: false,
      initial: initial === undefined ? undefined : this.entry(draft, origin, initial, undefault),
      location: this.place(draft, origin, (problem) => this.repairField(draft, field, problem)),
    };
  }

  private type({ type }: FieldDraft): DeclaredType {
    if (type.kind === "value")
      return {
        kind: "value",
        type: type.type,
        choices: type.choices?.map((key) => ({ key, value: key, label: key })),
      };
    return type.kind === "Embedded"
      ? { kind: "Embedded", target: this.members(type.target) }
      : { kind: type.kind, target: type.target.name };
  }

  private repairField(draft: ClassDraft, field: FieldDraft, problem: string): string | undefined {
    if (problem.includes("form a circle"))
      return field.optional
        ? undefined
        : ((field.optional = true), `${field.name} is now optional`);
    if (problem.includes("need the table")) {
      const name = `${sqlName(draft.name)}_${sqlName(field.name)}_link`;
      field.mapping.joinTable = { ...(field.mapping.joinTable as object), name };
      return `${field.name} now has the table ${name}, and its old rows have to be copied there`;
    }
    if (
      problem.includes("need the column") &&
      field.type.kind !== "Embedded" &&
      !String(field.mapping.column).startsWith(`${sqlName(draft.name)}__`)
    ) {
      field.mapping.column = `${sqlName(draft.name)}__${sqlName(field.name)}`;
      return `${field.name} now has the column ${String(field.mapping.column)}`;
    }
    return this.dropField(draft, field);
  }

  private dropField(draft: ClassDraft, field: FieldDraft): string {
    draft.fields = draft.fields.filter((each) => each !== field);
    // Their code may have used it.
    for (const other of this.all) {
      if (lineageOf(other).includes(draft)) other.constraints.delete(field.name);
      if (other.label?.includes(`.${field.name}`)) other.label = undefined;
    }
    return `${field.name} is left out`;
  }

  private dropMapping(draft: ClassDraft, key: string): string {
    delete draft.mapping[key];
    return `the mapping ${key} is left out`;
  }
}

/** A record needs one of each class that it requires. One that nothing concrete extends can have none. */
function relaxUnsatisfiable(classes: ClassDraft[]): void {
  const possible = new Set<ClassDraft>();
  const hasRecords = (target?: ClassDraft): boolean =>
    [...possible].some(
      (each) => target && (target.abstract ? lineageOf(each).includes(target) : each === target),
    );
  const blockers = (draft: ClassDraft): FieldDraft[] =>
    allFields(draft).filter(
      (field) => isToOne(field) && !field.optional && !hasRecords(targetOf(field)),
    );
  const concrete = classes.filter(({ abstract, isPlain }) => !abstract && !isPlain);
  for (
    let waiting = concrete;
    waiting.length > 0;
    waiting = concrete.filter((each) => !possible.has(each))
  ) {
    const ready = waiting.filter((each) => blockers(each).length === 0);
    for (const each of ready) possible.add(each);
    if (ready.length > 0) continue;
    const leadsBack = (
      field: FieldDraft,
      start: ClassDraft,
      seen = new Set<ClassDraft>(),
    ): boolean => {
      const target = targetOf(field) as ClassDraft;
      return (
        target.abstract ||
        target === start ||
        (!seen.has(target) &&
          blockers(target).some((next) => leadsBack(next, start, seen.add(target))))
      );
    };
    const candidates = waiting.flatMap((draft) =>
      blockers(draft)
        .filter((field) => leadsBack(field, draft))
        .map((field) => ({ draft, field })),
    );
    const { draft, field } =
      candidates.find((each) => each.field.type.kind === "reference") ??
      (candidates[0] as (typeof candidates)[number]);
    field.optional = true;
    draft.notes.push({
      location: field.location,
      message: `${field.name} is now optional: no ${targetOf(field)?.name} could have been saved first`,
    });
  }
}

/** Leaves `mappedBy` only where the other end is in doubt. */
function simplifyMappedBy(classes: ClassDraft[]): void {
  for (const draft of classes) {
    for (const field of draft.fields.filter(({ mappedBy }) => mappedBy)) {
      const target = targetOf(field) as ClassDraft;
      const facing = allFields(target).filter(
        (end) =>
          end !== field &&
          (isToOne(end) || isToMany(end)) &&
          lineageOf(draft).includes(targetOf(end) as ClassDraft),
      );
      const alike = classes
        .filter((each) => lineageOf(each).includes(draft))
        .flatMap(allFields)
        .filter((other) => other !== field && targetOf(other) === target);
      const isObvious =
        field.mappedBy === "none"
          ? facing.length === 0
          : facing.length === 1 && alike.every((other) => facing.includes(other) && isToOne(other));
      if (isObvious) field.mappedBy = undefined;
    }
  }
}

/** Changes drafts until they make a sound model. Every change becomes a note. */
export function reconcile(classes: ClassDraft[]): void {
  relaxUnsatisfiable(classes);
  for (let round = 0; ; round += 1) {
    const [declarer, problems] = [new Declarer(classes), new Diagnostics()];
    buildModel(
      classes.filter(({ isPlain }) => !isPlain).map((draft) => declarer.domainClass(draft)),
      problems,
    );
    const found = problems.all();
    if (found.length === 0) return simplifyMappedBy(classes);
    if (round === MAX_ROUNDS)
      throw new UserError(
        `the classes cannot be made into a model:\n${found.map(formatDiagnostic).join("\n")}`,
      );
    for (const { location, message } of new Map(
      found.map((each) => [each.location, each]),
    ).values()) {
      const { draft, origin, repair } = declarer.repairs.get(location as Location) ?? {};
      const remedy = repair?.(message);
      if (remedy && origin)
        draft?.notes.push({ location: origin, message: `${message}; ${remedy}` });
    }
  }
}
