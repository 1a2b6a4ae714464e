import { allFields } from "../../../model/drafts/draft.js";
import { sqlName } from "../../../model/names.js";
import type { Call } from "../../groovy/expressions.js";
import { ancestorsOf, type Classes, type Imported } from "../classes.js";
import { constantOf } from "../constants.js";
import { nameJoinTable } from "./join-tables.js";
import { readProperty } from "./properties.js";
import { HARMLESS, mappedValue, settingOf, tableOf } from "./values.js";

/** Reads `mapping`, and spells out each name in which GORM's rules differ from ours. */
export class MappingReader {
  private readonly calls: Call[];

  constructor(
    private readonly classes: Classes,
    private readonly owner: Imported,
  ) {
    const lenders = owner.isLender
      ? []
      : ancestorsOf(owner)
          .slice(1)
          .filter((_, index, all) => all.slice(0, index + 1).every(({ isLender }) => isLender));
    const defaults = this.isRoot
      ? classes.project
          .defaults("mapping")
          .filter(({ name }) => /^(id|version|autoTimestamp)$/.test(name))
      : [];
    const lent = lenders
      .reverse()
      .flatMap(({ type }) => classes.block(type, "mapping"))
      .filter(({ name }) => /^(id|version)$/.test(name) && this.isRoot);
    this.calls = [
      ...defaults,
      ...lent,
      ...classes
        .block(owner.type, "mapping")
        .filter(({ name }) => !owner.isLender || !/^(id|version|table)$/.test(name)),
    ];
  }

  /** The class that has the table. An abstract one in the domain folder does, from Grails 2 on. */
  private get root(): Imported | undefined {
    const hasTable = (each: Imported): boolean =>
      !each.isLender &&
      (!each.draft.abstract ||
        (this.classes.project.version > 1 &&
          settingOf(this.classes, each, "tablePerConcreteClass") !== true));
    return ancestorsOf(this.owner).findLast(hasTable);
  }

  private get isRoot(): boolean {
    return this.root === this.owner;
  }

  read(): void {
    const { owner, root } = this;
    const { draft, type } = owner;
    for (const call of this.calls) this.readCall(call);
    if (draft.isPlain) return this.dropId();
    const isJoined = root && this.isJoined(root);
    const table = tableOf(this.classes, owner);
    if (
      this.isRoot
        ? draft.abstract || table !== sqlName(draft.name)
        : isJoined && table !== sqlName(draft.name)
    )
      draft.mapping = { table, ...draft.mapping };
    const isInHierarchy =
      !this.isRoot || [...this.classes.imported.values()].some(({ parent }) => parent === owner);
    if (isJoined && this.isRoot && isInHierarchy) draft.mapping.tablePerHierarchy = false;
    if (root && !isJoined && isInHierarchy && type.qualifiedName !== draft.name) {
      const written = draft.mapping.discriminator as { value?: string } | string | undefined;
      draft.mapping.discriminator =
        typeof written === "object"
          ? { value: type.qualifiedName, ...written }
          : (written ?? type.qualifiedName);
    }
    this.settleId();
    for (const field of draft.fields) nameJoinTable(this.classes, owner, field);
  }

  private isJoined(root: Imported): boolean {
    return (
      settingOf(this.classes, root, "tablePerHierarchy") === false ||
      settingOf(this.classes, root, "tablePerSubclass") === true
    );
  }

  private note(line: number | undefined, message: string): void {
    this.owner.draft.notes.push({
      location: { file: this.owner.type.location.file, line },
      message,
    });
  }

  private readCall(call: Call): void {
    const { name, line, problem, positional, named } = call;
    const { mapping } = this.owner.draft;
    const [first, options] = [
      mappedValue(this.classes, this.owner, positional[0]),
      Object.fromEntries(
        [...named].map(([key, each]) => [
          key,
          // The quotes in a formula are part of its SQL.
          key === "formula"
            ? constantOf(this.classes.project, this.owner.type, each)
            : mappedValue(this.classes, this.owner, each),
        ]),
      ),
    ];
    const field =
      positional.length === 0 && name !== "id" ? this.classes.fieldOf(this.owner, name) : undefined;
    const renamed = (groovyName: unknown): string =>
      this.classes.fieldOf(this.owner, String(groovyName))?.name ?? String(groovyName);
    if (problem) this.note(line, `mapping: ${problem}`);
    else if (field)
      readProperty(this.owner.draft, field, options, (message) => this.note(line, message));
    else if (name === "id" && this.isRoot) this.readId(options, renamed, line);
    else if (name === "version" && this.isRoot) mapping.version = first ?? options.column;
    else if (/^(autoTimestamp|order)$/.test(name) && first !== undefined) mapping[name] = first;
    else if (name === "discriminator")
      mapping.discriminator = first ?? {
        ...options,
        type: undefined,
        column: (options.column as { name?: string })?.name ?? options.column,
      };
    else if (name === "sort")
      mapping.sort = first
        ? renamed(first)
        : Object.fromEntries(Object.entries(options).map(([key, order]) => [renamed(key), order]));
    else if (name === "table" && (options.schema ?? options.catalog))
      this.note(line, "mapping: the table's schema and catalog are left out");
    else if (
      !HARMLESS.test(name) &&
      !/^(table|tablePer\w+|id|version)$/.test(name) &&
      !this.owner.unstored.has(name)
    )
      this.note(line, `mapping: ${name} is not translated`);
    for (const [key, value] of Object.entries(mapping))
      mapping[key] = value && JSON.parse(JSON.stringify(value));
    if (mapping.version === true || mapping.version === undefined) delete mapping.version;
  }

  private readId(
    { generator, column, name, composite }: Record<string, unknown>,
    renamed: (name: unknown) => string,
    line: number,
  ): void {
    const id = {
      ...(this.owner.draft.mapping.id as object),
      ...(column !== undefined && column !== "id" && { column }),
    };
    const kind = /uuid|guid/i.test(String(generator))
      ? "uuid"
      : generator === "assigned"
        ? generator
        : undefined;
    if (generator && !kind && !/^(native|identity|increment)$/.test(String(generator)))
      this.note(
        line,
        `mapping: the id generator ${String(generator)} is replaced by the database's own numbering`,
      );
    if (Array.isArray(composite))
      this.owner.draft.mapping.id = { composite: composite.map(renamed) };
    else if (name && name !== "id") this.owner.draft.mapping.id = { name: renamed(name) };
    else
      this.owner.draft.mapping.id = { ...id, ...(generator !== undefined && { generator: kind }) };
  }

  private dropId(): void {
    const { draft } = this.owner;
    draft.fields = draft.fields.filter(({ name }) => name !== "id");
    draft.constraints.delete("id");
  }

  /** Only an id that a person assigns stays a field. */
  private settleId(): void {
    const { draft, type } = this.owner;
    const id = (draft.mapping.id ?? {}) as {
      generator?: string;
      name?: string;
      composite?: string[];
    };
    const declared = ancestorsOf(this.owner).flatMap((each) => each.fields.get("id") ?? [])[0];
    const isText = declared?.type.kind === "value" && declared.type.type === "string";
    const parts = id.composite ?? (id.name ? [id.name] : undefined);
    if (this.isRoot && !parts && isText) id.generator ??= "assigned";
    if (id.generator === "uuid" && !isText) delete id.generator;
    const field = draft.fields.find(({ name }) => name === "id");
    if (id.generator !== "assigned") this.dropId();
    else if (field) field.type = { kind: "value", type: isText ? "string" : "Int" };
    else
      draft.fields.unshift({
        name: "id",
        type: { kind: "value", type: isText ? "string" : "Int" },
        optional: false,
        mapping: {},
        location: type.location,
      });
    for (const part of allFields(draft).filter(({ name }) => parts?.includes(name)))
      part.optional = false;
    if (Object.keys(id).length > 0) draft.mapping.id = id;
    else delete draft.mapping.id;
    if (this.isRoot && allFields(draft).some(({ mapping }) => mapping.column === "version"))
      draft.mapping.version = false;
  }
}
