import { RESERVED_MEMBERS } from "../../model/declarations.js";
import {
  allFields,
  ClassNames,
  newClass,
  pascalName,
  type ClassDraft,
  type EnumDraft,
  type FieldDraft,
} from "../../model/drafts/draft.js";
import { capitalize, isIdentifier } from "../../model/names.js";
import type { GroovyType } from "../groovy/declarations.js";
import { callsIn, type Call, type Expression } from "../groovy/expressions.js";
import { constantOf } from "./constants.js";
import { staticField, type Project } from "./project.js";

/** A Groovy class, and the draft that is being made from it. */
export interface Imported {
  type: GroovyType;
  draft: ClassDraft;
  parent?: Imported;
  /** A parent from outside the domain folder, which only lends its members. */
  isLender: boolean;
  /** The classes that `belongsTo` names. */
  owners: Set<ClassDraft>;
  /** Its own fields, by their Groovy names. */
  fields: Map<string, FieldDraft>;
  /** Properties that are known, and not stored. */
  unstored: Set<string>;
}

/** Which of a project's types are imported, and under what names. */
export class Classes {
  readonly imported = new Map<GroovyType, Imported>();
  readonly enums = new Map<GroovyType, EnumDraft>();
  private readonly embedded = new Map<GroovyType, Imported>();
  private readonly names = new ClassNames();
  private readonly helpers: GroovyType[];
  private readonly sharedPackage: number;

  constructor(readonly project: Project) {
    const inDomain = [...project.types.values()].filter(
      (type) => project.isInDomainFolder(type) && type.kind === "class" && !type.outer,
    );
    const isOwnFile = ({ name, location }: GroovyType): boolean =>
      location.file.endsWith(`/${name}.groovy`);
    this.helpers = inDomain.filter((type) => !isOwnFile(type));
    const stored = inDomain.filter((type) => isOwnFile(type) && this.isStored(type));
    const packages = stored.map(({ unit }) => unit.package.split(".")).filter(([first]) => first);
    this.sharedPackage =
      (packages[0] ?? []).findLastIndex((_, end, first) =>
        packages.every((each) => first.slice(0, end + 1).every((part, i) => part === each[i])),
      ) + 1;
    const twins = (type: GroovyType): boolean =>
      stored.some(
        (other) => other !== type && other.name.toLowerCase() === type.name.toLowerCase(),
      );
    for (const type of stored)
      this.add(
        type,
        twins(type) ? pascalName(type.unit.package.split(".").at(-1) ?? "") + type.name : type.name,
      );
    for (const each of this.imported.values()) this.linkParent(each);
  }

  /** A class that another embeds. A domain class keeps its table, and gets a plain twin. */
  plain(type: GroovyType): Imported {
    if (!this.embedded.has(type)) {
      const name = this.imported.has(type) ? `Embedded${type.name}` : type.name;
      const added = this.add({ ...type, name }, name);
      added.draft.isPlain = true;
      this.embedded.set(type, added);
    }
    return this.embedded.get(type) as Imported;
  }

  /** Classes that share a domain class's file, and that nothing embeds or extends. */
  get unused(): GroovyType[] {
    return this.helpers.filter((type) => !this.imported.has(type) && !this.embedded.has(type));
  }

  enumOf(type: GroovyType): EnumDraft {
    if (!this.enums.has(type)) {
      const isAmbiguous = [...this.project.types.values()].some(
        (other) => other !== type && other.name === type.name,
      );
      const name = this.names.claim(
        capitalize((isAmbiguous && type.outer ? type.outer.name : "") + type.name).replaceAll(
          "$",
          "S",
        ),
      );
      this.enums.set(type, {
        name,
        folders: this.foldersOf(type),
        values: [...new Set(type.constants)],
        comment: type.comment,
      });
    }
    return this.enums.get(type) as EnumDraft;
  }

  of(draft: ClassDraft): Imported {
    return [...this.imported.values()].find((each) => each.draft === draft) as Imported;
  }

  fieldOf(owner: Imported | undefined, name: string): FieldDraft | undefined {
    return owner && (owner.fields.get(name) ?? this.fieldOf(owner.parent, name));
  }

  /** A name for a property that JavaScript and the runtime leave free. */
  propertyName({ draft }: Imported, name: string): string {
    const isFree = (each: string): boolean =>
      isIdentifier(each) &&
      !each.startsWith("_") &&
      each !== "then" &&
      !RESERVED_MEMBERS.has(each) &&
      allFields(draft).every((field) => field.name !== each);
    let candidate = name.replace(/^[_\d]+/, "") || "value";
    while (!isFree(candidate) && candidate.length < 200) candidate += "Value";
    return candidate;
  }

  /** The value of a static property, which may have come from a trait. */
  staticValue(type: GroovyType, name: string): { value?: Expression; from: GroovyType } {
    const from =
      [type, ...this.project.traitsOf(type)].find((each) => staticField(each, name)) ?? type;
    return { value: staticField(from, name)?.initial, from };
  }

  block(type: GroovyType, name: "constraints" | "mapping"): Call[] {
    const calls = callsIn(this.staticValue(type, name).value);
    return calls.flatMap((call) =>
      call.name === "columns" && name === "mapping" ? callsIn(call.positional[0]) : call,
    );
  }

  private isStored(type: GroovyType): boolean {
    const mapWith = staticField(type, "mapWith");
    const store = constantOf(this.project, type, mapWith?.initial);
    if (store === "none")
      this.project.notes.push({
        location: mapWith?.location ?? type.location,
        message: `${type.name} is left out: mapWith = "none" gives it no table`,
      });
    return store !== "none";
  }

  private foldersOf({ unit }: GroovyType): string[] {
    return unit.package
      .split(".")
      .slice(this.sharedPackage)
      .filter((part) => /^[\p{L}\p{N}_]+$/u.test(part));
  }

  private add(type: GroovyType, wanted: string, isLender = false): Imported {
    const name = this.names.claim(
      /^\p{L}[\p{L}\p{N}_]*$/u.test(wanted) ? capitalize(wanted) : pascalName(wanted),
    );
    const draft: ClassDraft = {
      ...newClass(name, type.qualifiedName, type.location),
      folders: this.foldersOf(type),
      comment: type.comment,
      abstract: isLender || type.modifiers.includes("abstract"),
    };
    if (name !== type.name)
      draft.notes.push({
        location: type.location,
        message: `${type.name} is renamed to ${name}, since the name is taken`,
      });
    const imported = {
      type,
      draft,
      isLender,
      owners: new Set<ClassDraft>(),
      fields: new Map(),
      unstored: new Set<string>(),
    };
    this.imported.set(type, imported);
    return imported;
  }

  private linkParent(child: Imported): void {
    const { type, draft } = child;
    const [, parent] = this.project.ancestryOf(type);
    if (parent?.kind === "class" && !this.project.ancestryOf(parent).includes(type)) {
      child.parent = this.imported.get(parent) ?? this.add(parent, parent.name, true);
      draft.parent = child.parent.draft;
    }
    const unknown = [
      ...(child.parent ? [] : type.parents),
      ...type.interfaces.filter((name) => !this.project.resolve(name, type, true)),
    ];
    for (const name of unknown.filter(
      (each) => !/(^|\.)(Serializable|Comparable|Cloneable|Auditable|Object)$/.test(each),
    )) {
      draft.notes.push({
        location: type.location,
        message: `${name} has no source in the project, so whatever it adds is missing`,
      });
    }
  }
}

/** The class, then its parents. */
export function ancestorsOf(imported: Imported): Imported[] {
  return imported.parent ? [imported, ...ancestorsOf(imported.parent)] : [imported];
}
