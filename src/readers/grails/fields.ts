import type { Location } from "../../model/diagnostics.js";
import { constrain, type DraftType, type FieldDraft } from "../../model/drafts/draft.js";
import { sqlName } from "../../model/names.js";
import type { ValueTypeName } from "../../model/types.js";
import type { GroovyField, GroovyType, TypeName } from "../groovy/declarations.js";
import { pathOf } from "../groovy/expressions.js";
import { ancestorsOf, type Classes, type Imported } from "./classes.js";
import { constantOf } from "./constants.js";
import { unusableFormulas } from "./formulas.js";
import { COLLECTIONS, initialFor, simpleName, valueTypeOf } from "./java-types.js";
import { staticField } from "./project.js";

/** What else is known of a field than its draft says. */
export interface Origin {
  groovyName: string;
  /** The Java type of a value, or of a list's items. */
  javaType?: string;
  isOrdered?: boolean;
  /** Named in the map form of `belongsTo`. */
  isBackReference?: boolean;
}

export const origins = new WeakMap<FieldDraft, Origin>();

/** Finds a class's stored properties: its fields, its traits' and those that GORM's static maps add. */
export class FieldReader {
  constructor(
    private readonly classes: Classes,
    private readonly owner: Imported,
  ) {}

  read(): void {
    const { project } = this.classes;
    const { type, unstored } = this.owner;
    const sources = [...project.traitsOf(type).filter(({ kind }) => kind === "trait"), type];
    const [hasMany, hasOne, belongsTo] = ["hasMany", "hasOne", "belongsTo"].map((name) =>
      this.typeMap(name),
    ) as [Links, Links, Links];
    const transients = ancestorsOf(this.owner).flatMap((each) =>
      this.names(each.type, "transients"),
    );
    const unusable = unusableFormulas(this.classes, this.owner);
    this.owner.draft.notes.push(...unusable.values());
    this.readOwners();

    for (const [from, field] of sources.flatMap((source) =>
      source.fields.map((each) => [source, each] as const),
    )) {
      const { name, modifiers, location } = field;
      const link = hasMany.get(name) ?? hasOne.get(name);
      if (modifiers.includes("static") || (field.initial?.kind === "closure" && !link)) continue;
      const isProperty =
        !modifiers.some((each) =>
          /^(private|protected|public|transient|final|@Transient)$/.test(each),
        ) && !transients.includes(name);
      if (
        !isProperty ||
        unusable.has(name) ||
        (!link && (!field.type || /Service$|^(Object|Closure)$/.test(field.type.name)))
      )
        unstored.add(name);
      else if (hasMany.has(name)) this.addCollection(from, field, link?.name, location);
      else if (!link) this.addField(from, field);
    }
    const declared = (name: string): GroovyField | undefined =>
      type.fields.find((field) => field.name === name);
    const implied = (
      name: string,
      { name: typeName, location }: AssociationTarget,
    ): GroovyField => ({
      name,
      modifiers: [],
      location,
      ...declared(name),
      type: { name: typeName, arguments: [], isArray: false },
    });
    const isNew = ([name]: [string, AssociationTarget]): boolean =>
      !this.classes.fieldOf(this.owner, name) && !unstored.has(name);
    for (const [name, link] of [...belongsTo].filter(isNew))
      this.addField(link.from, implied(name, link));
    for (const [name, link] of [...hasOne].filter(isNew))
      this.addField(link.from, implied(name, link), "HasOne");
    for (const [name, link] of [...hasMany].filter(isNew))
      this.addCollection(
        link.from,
        { name, modifiers: [], location: link.location },
        link.name,
        link.location,
      );
    for (const name of belongsTo.keys())
      Object.assign(origins.get(this.owner.fields.get(name) as FieldDraft) ?? {}, {
        isBackReference: true,
      });
  }

  private note(location: Location, message: string): void {
    this.owner.draft.notes.push({ location, message });
  }

  private names(type: GroovyType, name: string): unknown[] {
    const { value, from } = this.classes.staticValue(type, name);
    return [constantOf(this.classes.project, from, value) ?? []].flat();
  }

  private typeMap(name: string): Links {
    const { value, from } = this.classes.staticValue(this.owner.type, name);
    const location = staticField(from, name)?.location ?? from.location;
    const entries = value?.kind === "list" ? [...value.named] : [];
    return new Map(
      entries.map(([key, each]) => [
        key,
        { name: (pathOf(each) ?? "").replace(/\.class$/, ""), from, location },
      ]),
    );
  }

  private readOwners(): void {
    const { value, from } = this.classes.staticValue(this.owner.type, "belongsTo");
    for (const each of value?.kind === "list"
      ? [...value.positional, ...value.named.values()]
      : [value]) {
      const owner = this.classes.imported.get(
        this.classes.project.resolve(pathOf(each), from) as GroovyType,
      );
      if (owner) this.owner.owners.add(owner.draft);
    }
  }

  private typeOf(from: GroovyType, written: TypeName): DraftType | undefined {
    const own = written.isArray ? undefined : this.classes.project.resolve(written.name, from);
    if (own?.kind === "enum" && own.constants.length > 0) {
      const alias = this.classes.enumOf(own);
      return { kind: "value", type: "enum", choices: alias.values, alias };
    }
    const target = own && this.classes.imported.get(own);
    if (target && !target.isLender) return { kind: "reference", target: target.draft };
    const type = own ? undefined : valueTypeOf(written, from);
    return type && { kind: "value", type };
  }

  private addField(from: GroovyType, field: GroovyField, kind?: "HasOne"): void {
    const written = field.type as TypeName;
    const { name, location } = field;
    const own = this.classes.project.resolve(written.name, from);
    if (!own && COLLECTIONS.test(simpleName(written.name)))
      return this.addCollection(from, field, written.arguments[0], location);
    const isEmbedded =
      own?.kind === "class" &&
      own !== from &&
      !this.owner.draft.isPlain &&
      this.names(this.owner.type, "embedded").includes(name);
    const type = isEmbedded
      ? { kind: "Embedded" as const, target: this.classes.plain(own).draft }
      : this.typeOf(from, written);
    if (!type) return this.leaveOut(field, written.name);
    const isVersion =
      name === "version" && type.kind === "value" && ["bigint", "Int"].includes(type.type);
    if (isVersion) return;
    const draft = this.add(field, kind && type.kind === "reference" ? { ...type, kind } : type, {
      javaType: written.isArray ? "" : written.name,
    });
    if (draft && type.kind === "value") this.readInitial(from, field, draft, type.type);
    const hasId =
      own?.fields.some((each) => each.name === "id") ||
      own?.methods.some((each) => each.name === "getId");
    if (draft && own?.kind === "enum" && hasId)
      this.note(
        location,
        `${name} holds the names of ${own.name}, but older versions of Grails store its ids: if your rows hold those, use them as the values`,
      );
    if (draft && /^(char|Character)$/.test(written.name) && !written.isArray)
      constrain(this.owner.draft, draft.name, "maxSize", 1);
  }

  private readInitial(
    from: GroovyType,
    { name, initial, location, type: written }: GroovyField,
    draft: FieldDraft,
    type: ValueTypeName,
  ): void {
    const constant = constantOf(this.classes.project, from, initial);
    const value = initialFor(draft, constant ?? (written?.name === "boolean" ? false : undefined));
    const isNothing =
      !initial ||
      (initial.kind === "literal" && initial.value === null) ||
      (initial.kind === "list" && type === "Json");
    if (value !== undefined && name !== "id") draft.initial = value;
    else if (!isNothing && !/^(dateCreated|lastUpdated)$/.test(name))
      this.note(location, `the initial value of ${name} is not translated`);
  }

  private addCollection(
    from: GroovyType,
    field: GroovyField,
    element: string | undefined,
    location: Location,
  ): void {
    const item = element
      ? this.typeOf(from, { name: element, arguments: [], isArray: false })
      : undefined;
    const holder = simpleName(field.type?.name ?? "Set");
    const origin = { javaType: element, isOrdered: holder.endsWith("List") };
    if (!item || (holder.endsWith("Map") && item.kind !== "value"))
      return this.leaveOut(field, `${holder}<${element ?? "?"}>`);
    if (item.kind !== "value")
      return void this.add(
        field,
        { kind: origin.isOrdered ? "OrderedMany" : "HasMany", target: item.target },
        origin,
      );
    if (!["string", "enum"].includes(item.type))
      this.note(location, `the items of ${field.name} are held as text`);
    const draft = this.add(
      field,
      holder.endsWith("Map") ? { kind: "value", type: "Json" } : { ...item, type: "list" },
      origin,
    );
    if (draft?.type.kind === "value" && draft.type.type === "list") draft.initial = [];
  }

  private leaveOut({ name, location }: GroovyField, type: string): void {
    this.owner.unstored.add(name);
    this.note(
      location,
      `${name} is left out: its type ${type} is not a domain class, an enum or a known value`,
    );
  }

  /** Undefined if a parent has it already. */
  private add(
    { name: groovyName, comment, location }: GroovyField,
    type: DraftType,
    origin: Omit<Origin, "groovyName">,
  ): FieldDraft | undefined {
    const { owner, classes } = this;
    if (classes.fieldOf(owner, groovyName)) return undefined;
    const name = classes.propertyName(owner, groovyName);
    const field: FieldDraft = { name, type, optional: false, comment, mapping: {}, location };
    if (name !== groovyName) {
      this.note(location, `${groovyName} is renamed to ${name}, since the name is taken`);
      if (type.kind === "value" || type.kind === "reference")
        field.mapping.column = sqlName(groovyName) + (type.kind === "value" ? "" : "_id");
    }
    origins.set(field, { ...origin, groovyName });
    owner.fields.set(groovyName, field);
    owner.draft.fields.push(field);
    return field;
  }
}

interface AssociationTarget {
  name: string;
  from: GroovyType;
  location: Location;
}
type Links = Map<string, AssociationTarget>;
