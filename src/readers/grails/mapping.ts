import {
  allFields,
  isToMany,
  isToOne,
  targetOf,
  type ClassDraft,
  type FieldDraft,
} from "../../model/drafts/draft.js";
import { sqlName } from "../../model/names.js";
import type { Call, Expression } from "../groovy/expressions.js";
import { ownersOf } from "./associations.js";
import { ancestorsOf, type Classes, type Imported } from "./classes.js";
import { constantOf } from "./constants.js";
import { origins } from "./fields.js";

/** These tune Hibernate, and change neither the tables nor the results. */
const HARMLESS =
  /^(cache|lazy|batchSize|fetch|autoImport|autowire|dynamicInsert|dynamicUpdate|comment|length|precision|scale|params|formula|cascadeValidate|ignoreNotFound)$/;
const TEXT_TYPE = /text|clob/i;

type JoinTable = { name?: unknown; key?: unknown; column?: unknown };

const unquoted = (name: unknown): unknown =>
  typeof name === "string" ? name.replace(/^[`"](.*)[`"]$/, "$1") : name;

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
        (this.classes.project.version > 1 && this.setting(each, "tablePerConcreteClass") !== true));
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
    const table = this.tableOf(owner);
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
    for (const field of draft.fields) this.nameOtherTable(field);
  }

  private value(expression: Expression | undefined, from = this.owner): unknown {
    const value = constantOf(this.classes.project, from.type, expression);
    return value instanceof Map
      ? Object.fromEntries([...value].map(([key, each]) => [key, unquoted(each)]))
      : unquoted(value);
  }

  private setting(of: Imported, name: string): unknown {
    const call = this.classes
      .block(of.type, "mapping")
      .findLast(
        (each) =>
          each.name === name &&
          !each.problem &&
          (each.positional.length > 0 || each.named.has("name")),
      );
    return this.value(call?.positional[0] ?? call?.named.get("name"), of);
  }

  private isJoined(root: Imported): boolean {
    return (
      this.setting(root, "tablePerHierarchy") === false ||
      this.setting(root, "tablePerSubclass") === true
    );
  }

  private tableOf(of: Imported): string {
    const table = this.setting(of, "table");
    return typeof table === "string" ? table : sqlName(of.type.name);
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
      this.value(positional[0]),
      Object.fromEntries([...named].map(([key, each]) => [key, this.value(each)])),
    ];
    const field =
      positional.length === 0 && name !== "id" ? this.classes.fieldOf(this.owner, name) : undefined;
    const renamed = (groovyName: unknown): string =>
      this.classes.fieldOf(this.owner, String(groovyName))?.name ?? String(groovyName);
    if (problem) this.note(line, `mapping: ${problem}`);
    else if (field && this.owner.draft.fields.includes(field))
      this.readProperty(field, options, line);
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

  private readProperty(field: FieldDraft, options: Record<string, unknown>, line: number): void {
    const { name, type, mapping } = field;
    for (const [key, value] of Object.entries(options)) {
      const isString = type.kind === "value" && ["string", "Text"].includes(type.type);
      if (key === "column" && typeof value === "string") {
        if (isToMany(field)) mapping.joinTable = { key: value, ...(mapping.joinTable as object) };
        else if (value !== sqlName(name) + (isToOne(field) ? "_id" : "")) mapping.column = value;
      } else if (key === "joinTable" && value)
        mapping.joinTable = {
          ...(mapping.joinTable as object),
          ...(typeof value === "string" ? { name: value } : value),
        };
      else if (key === "indexColumn")
        mapping.indexColumn = (value as { name?: string })?.name ?? value;
      else if (key === "index")
        Object.assign(
          mapping,
          type.kind === "value" && typeof value === "string" && !value.includes(",")
            ? { index: value }
            : {},
        );
      else if (/^(sort|order)$/.test(key) && isToMany(field)) mapping[key] = value;
      else if (/^(type|sqlType)$/.test(key) && isString && TEXT_TYPE.test(String(value)))
        field.type = { kind: "value", type: "Text" };
      else if (
        key === "type" &&
        value === "date" &&
        type.kind === "value" &&
        type.type === "Date" &&
        !field.initial
      )
        field.type = { kind: "value", type: "LocalDate" };
      else if (key === "cascade") this.readCascade(field, String(value), line);
      else if (
        key === "enumType" &&
        value === "ordinal" &&
        type.kind === "value" &&
        type.type === "enum"
      ) {
        this.note(line, `${name} holds the position of one of ${type.choices?.join(", ")}`);
        Object.assign(field, {
          type: { kind: "value", type: "Int" },
          initial: field.initial && type.choices?.indexOf(field.initial as string),
        });
      } else if (!HARMLESS.test(key) && value !== "string")
        this.note(line, `mapping: ${key} on ${name} is not translated`);
    }
  }

  /** Deleting along a collection is what an owned reference at its other end does. */
  private readCascade(field: FieldDraft, cascade: string, line: number): void {
    if (!/\b(all|delete)\b/.test(cascade) || field.type.kind === "value") return;
    const end = allFields(targetOf(field) as ClassDraft).find(
      (each) => each.name === field.mappedBy && isToOne(each),
    );
    if (end) end.type = { kind: "BelongsTo", target: targetOf(end) as ClassDraft };
    else this.note(line, `deleting a ${this.owner.draft.name} no longer deletes its ${field.name}`);
  }

  private nameOtherTable(field: FieldDraft): void {
    const { owner, classes } = this;
    const { type, mapping } = field;
    const { groovyName = "", javaType = "", isOrdered } = origins.get(field) ?? {};
    const [own, property] = [sqlName(owner.type.name), sqlName(groovyName)];
    const { name, key, column } = (mapping.joinTable ?? {}) as JoinTable;
    const use = (table: JoinTable): unknown =>
      (mapping.joinTable = {
        name: name ?? table.name,
        key: key ?? table.key,
        column: column ?? table.column,
      });
    if (owner.isLender) return;
    if (type.kind === "value") {
      const item = sqlName(javaType.replace(/.*\./, ""));
      const table = `${this.tableOf(owner)}_${property}`;
      if (type.type === "list")
        use({ name: table, key: `${own}_id`, column: type.choices ? item : `${property}_${item}` });
      if (type.type === "Json") use({ name: table, key: property, column: `${property}_elt` });
      if (type.type === "list" && isOrdered) mapping.indexColumn ??= `${property}_idx`;
      return;
    }
    const target = classes.of(type.target);
    const end = allFields(type.target).find((each) => each.name === field.mappedBy);
    if (!isToMany(field) || (end && isToOne(end))) return void delete mapping.joinTable;
    const other = sqlName(target.type.name);
    if (!end)
      return void use({
        name: `${this.tableOf(owner)}_${this.tableOf(target)}`,
        key: `${own}_${property}_id`,
        column: `${other}_id`,
      });
    // The side without belongsTo names the table, and either may override its own key.
    const isOwned =
      ownersOf(owner).includes(type.target) ||
      (!ownersOf(target).includes(owner.draft) && owner.type.name > target.type.name);
    const theirs = classes
      .block(target.type, "mapping")
      .findLast((call) => call.name === origins.get(end)?.groovyName);
    const written = this.value(theirs?.named.get("joinTable"), target);
    const theirTable = (
      typeof written === "string" ? { name: written } : (written ?? {})
    ) as JoinTable;
    if (isOwned && target !== owner) return void delete mapping.joinTable;
    const theirKey = theirTable.key ?? this.value(theirs?.named.get("column"), target);
    if (target !== owner || field.name < end.name)
      use({
        name: theirTable.name ?? `${this.tableOf(owner)}_${property}`,
        key: theirTable.column ?? `${own}_id`,
        column: theirKey ?? (target === owner ? `${property}_id` : `${other}_id`),
      });
    else delete mapping.joinTable;
  }
}
