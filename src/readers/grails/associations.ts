import {
  allFields,
  isToMany,
  isToOne,
  lineageOf,
  targetOf,
  type ClassDraft,
  type FieldDraft,
} from "../../model/drafts/draft.js";
import { propertyName } from "../../model/names.js";
import { ancestorsOf, type Classes, type Imported } from "./classes.js";
import { constantOf } from "./constants.js";
import { origins } from "./fields.js";

const ONE_WAY = "none";

export function ownersOf(imported: Imported): ClassDraft[] {
  return ancestorsOf(imported).flatMap(({ owners }) => [...owners]);
}

/** Finds the other end of each association, as GORM does, and states it. */
export class Linker {
  constructor(private readonly classes: Classes) {}

  link(): void {
    const all = [...this.classes.imported.values()];
    const each = (
      test: (field: FieldDraft) => boolean,
      work: (owner: Imported, field: FieldDraft) => void,
    ): void => {
      for (const owner of all)
        for (const field of owner.draft.fields.filter(test)) work(owner, field);
    };
    const isOtherEnd = (field: FieldDraft): boolean =>
      isToMany(field) || field.type.kind === "HasOne";
    each(isOtherEnd, (owner, field) => (field.mappedBy = this.stated(owner, field)));
    each(isOtherEnd, (owner, field) => (field.mappedBy ??= this.backReference(owner, field)?.name));
    each(isToMany, (owner, field) => this.pairCollections(owner, field));
    each(isOtherEnd, (_, field) => {
      if (field.mappedBy === undefined && field.type.kind === "HasOne")
        field.type = { ...field.type, kind: "reference" };
      else field.mappedBy ??= ONE_WAY;
    });
    each(isToOne, (owner, field) => this.settleOwnership(owner, field));
  }

  private stated(owner: Imported, field: FieldDraft): string | undefined {
    const { value, from } = this.classes.staticValue(owner.type, "mappedBy");
    const name =
      value?.kind === "list"
        ? constantOf(
            this.classes.project,
            from,
            value.named.get(origins.get(field)?.groovyName ?? ""),
          )
        : undefined;
    if (name === null || name === ONE_WAY) return isToMany(field) ? ONE_WAY : undefined;
    return typeof name === "string"
      ? this.classes.fieldOf(this.classes.of(targetOf(field) as ClassDraft), name)?.name
      : undefined;
  }

  private facing({ draft }: Imported, field: FieldDraft): FieldDraft[] {
    return allFields(targetOf(field) as ClassDraft).filter(
      (end) => end !== field && lineageOf(draft).includes(targetOf(end) as ClassDraft),
    );
  }

  private backReference(owner: Imported, field: FieldDraft): FieldDraft | undefined {
    const taken = allFields(owner.draft)
      .filter((other) => targetOf(other) === targetOf(field))
      .map(({ mappedBy }) => mappedBy);
    const free = this.facing(owner, field).filter(
      (end) => isToOne(end) && !taken.includes(end.name),
    );
    const [only, other] = free;
    const named =
      free.find((end) => end.name === propertyName(owner.type.name)) ??
      free.find((end) => origins.get(end)?.isBackReference);
    return other ? named : only;
  }

  private pairCollections(owner: Imported, field: FieldDraft): void {
    const target = targetOf(field) as ClassDraft;
    const ends = target.fields.filter(
      (end) => end !== field && isToMany(end) && targetOf(end) === owner.draft,
    );
    const isFree = (end: FieldDraft): boolean =>
      end.mappedBy === undefined && target !== owner.draft;
    const end = field.mappedBy
      ? ends.find(({ name }) => name === field.mappedBy)
      : (ends.find(({ mappedBy }) => mappedBy === field.name) ?? ends.find(isFree));
    if (end && (end.mappedBy ?? field.name) === field.name)
      [field.mappedBy, end.mappedBy] = [end.name, field.name];
  }

  private settleOwnership(owner: Imported, field: FieldDraft): void {
    const target = targetOf(field) as ClassDraft;
    if (!ownersOf(owner).includes(target)) return;
    const pointing = this.facing(owner, field);
    const [holder] = pointing;
    // Face.nose with Nose.belongsTo = [face: Face] has one column, and it is in face.
    if (
      origins.get(field)?.isBackReference &&
      pointing.length === 1 &&
      holder?.type.kind === "reference" &&
      target !== owner.draft &&
      target.fields.includes(holder)
    ) {
      Object.assign(field, { type: { kind: "HasOne", target }, mappedBy: holder.name });
      owner.draft.notes.push({
        location: field.location,
        message: `${target.name}.${holder.name} is no longer deleted with its owner`,
      });
    } else field.type = { kind: "BelongsTo", target };
  }
}
