import { constraintNamed, isConstraintName } from "../../model/constraints/index.js";
import { isText, valueType, type Typed } from "../../model/value-types/index.js";
import type { Location } from "../../model/diagnostics.js";
import { Code, constrain, isToMany, type FieldDraft } from "../../model/drafts/draft.js";
import { excerptOf, type GroovyType } from "../groovy/declarations.js";
import { pathOf, type Call, type Expression } from "../groovy/expressions.js";
import { ancestorsOf, type Classes, type Imported } from "./classes.js";
import { constantOf, Range } from "./constants.js";
import { origins } from "./fields.js";
import { translatePattern } from "./patterns.js";
import { translateLabel, translateVerdict } from "./code/index.js";
import { recordValue, valueOf, type Scope } from "./code/values.js";

const MAX_RANGE_LENGTH = 1000;

/** What `typeof` may say of a constant that bounds a field. */
function boundTypesOf(field: Pick<Typed, "type">): string[] {
  const { category, primitive } = valueType(field);
  if (category === "number") return ["number", primitive === "string" ? "string" : "bigint"];
  return [category === "boolean" ? "boolean" : "string"];
}

interface Written {
  value: Expression;
  from: GroovyType;
  location: Location;
  lastLine?: number;
}

/** By Groovy property, in the order of the block; then by constraint. */
type Block = Map<string, Map<string, Written>>;

function toGlob(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(/[^\w*]/g, "").replace(/\*+/g, ".*")}$`);
}

/** Reads a class's `constraints`, with what it borrows and the project's defaults. */
export class ConstraintReader {
  private readonly block: Block;

  constructor(
    private readonly classes: Classes,
    private readonly owner: Imported,
  ) {
    this.block = this.blockOf(owner.type, []);
  }

  /** First, since translated code has to know what may be null. It also puts the fields in the block's order. */
  readOptionals(): void {
    const { project } = this.classes;
    const { draft, fields } = this.owner;
    for (const [name, field] of fields) {
      const written = this.rulesFor(name).get("nullable");
      const isPrimitive = /^[a-z]+$/.test(origins.get(field)?.javaType ?? "");
      const isNeverNull =
        isPrimitive ||
        isToMany(field) ||
        /^(id|dateCreated|lastUpdated)$/.test(name) ||
        Array.isArray(field.initial);
      const isMap = field.type.kind === "value" && field.type.type === "Json";
      field.optional =
        !isNeverNull &&
        (written
          ? constantOf(project, written.from, written.value) === true
          : project.isNullableByDefault || isMap);
    }
    const order = [...this.block.keys()].map((name) => fields.get(name));
    const rank = (field: FieldDraft): number =>
      field.name === "id" ? -1 : order.includes(field) ? order.indexOf(field) : order.length;
    draft.fields.sort((a, b) => rank(a) - rank(b));
  }

  readRules(): void {
    const { classes, owner } = this;
    for (const name of new Set([...this.block.keys(), ...owner.fields.keys()])) {
      const field = classes.fieldOf(owner, name);
      const rules = owner.fields.has(name)
        ? this.rulesFor(name)
        : (this.block.get(name) as Map<string, Written>);
      const isKnown =
        /^(id|version)$/.test(name) ||
        ancestorsOf(owner).some(({ unstored }) => unstored.has(name));
      const [first] = rules.values();
      if (!field && first && !isKnown)
        this.note(
          first.location,
          `the constraints on ${name} are left out: it is not a stored property`,
        );
      for (const [key, written] of field && !/^(dateCreated|lastUpdated)$/.test(name) ? rules : [])
        this.addRule(field as FieldDraft, key, written);
    }
  }

  readLabel(): void {
    const { type, draft } = this.owner;
    const method = type.methods.find(({ name }) => name === "toString");
    const self = recordValue("this", draft);
    draft.label =
      method &&
      translateLabel(method.body, {
        ...this.scope(type),
        self,
        variables: new Map([["this", self]]),
      });
    if (method && !draft.label)
      this.note(
        method.location,
        "toString is not translated",
        excerptOf(type, method.location.line, method.lastLine),
      );
  }

  private note(location: Location, message: string, source?: string[]): void {
    this.owner.draft.notes.push({ location, message, source });
  }

  private scope(from: GroovyType): Scope {
    const { classes } = this;
    return {
      variables: new Map(),
      constantOf: (expression) => constantOf(classes.project, from, expression),
      fieldOf: (draft, name) => classes.fieldOf(classes.of(draft), name),
    };
  }

  private writtenIn({ named, line, lastLine }: Call, from: GroovyType): [string, Written][] {
    return [...named].map(([key, value]) => [
      key,
      { value, from, location: { file: from.location.file, line }, lastLine },
    ]);
  }

  private blockOf(type: GroovyType, importing: GroovyType[]): Block {
    const block: Block = new Map();
    const add = (name: string, rules: Iterable<[string, Written]>): unknown =>
      block.set(name, new Map([...(block.get(name) ?? []), ...rules]));
    for (const call of importing.includes(type) || importing.length > 4
      ? []
      : this.classes.block(type, "constraints")) {
      const location = { file: type.location.file, line: call.line };
      const source =
        call.name === "importFrom" &&
        this.classes.project.resolve(pathOf(call.positional[0]), type);
      if (call.problem || (call.name === "importFrom" && !source)) {
        if (importing.length === 0)
          this.note(
            location,
            `constraints: ${call.problem ?? "the class of importFrom has no source in the project"}`,
          );
      } else if (source) {
        const [include, exclude] = ["include", "exclude"].map((key) =>
          constantOf(this.classes.project, type, call.named.get(key)),
        );
        const isAmong = (patterns: unknown, name: string): boolean =>
          [patterns].flat().some((each) => toGlob(String(each)).test(name));
        for (const [name, rules] of this.blockOf(source, [...importing, type])) {
          const isWanted =
            (!include || isAmong(include, name)) && !(exclude && isAmong(exclude, name));
          if (isWanted && (importing.length > 0 || this.classes.fieldOf(this.owner, name)))
            add(name, rules);
        }
      } else add(call.name, this.writtenIn(call, type));
    }
    return block;
  }

  /** The project's defaults, then what is shared, then the property's own. */
  private rulesFor(name: string): Map<string, Written> {
    const { type, fields } = this.owner;
    const own = this.block.get(name) ?? new Map<string, Written>();
    const shared = constantOf(this.classes.project, type, own.get("shared")?.value);
    const defaults = this.classes.project.defaults("constraints");
    const line = fields.get(name)?.location.line ?? 0;
    const borrowed = [
      ...defaults.filter((call) => toGlob(call.name).test(name)),
      ...defaults.filter((call) => call.name === shared),
    ];
    const rules = new Map([
      ...borrowed.flatMap((call) => this.writtenIn({ ...call, line, lastLine: line }, type)),
      ...own,
    ]);
    if (defaults.some((call) => call.name === shared)) rules.delete("shared");
    return rules;
  }

  private addRule(field: FieldDraft, key: string, written: Written): void {
    const { draft } = this.owner;
    const { location, from, value: expression } = written;
    const constant = constantOf(this.classes.project, from, expression);
    if (key === "nullable") {
      // A subclass can only say so as a constraint.
      if (!draft.fields.includes(field) && constant === true && !field.optional && !isToMany(field))
        constrain(draft, field.name, key, true);
      return;
    }
    if (key === "shared")
      return this.note(
        location,
        `${field.name} shares the constraints "${String(constant)}", which the project does not define`,
      );
    if (key === "nullable" || !isConstraintName(key))
      return this.note(
        location,
        `${key} on ${field.name} is left out: it is not a constraint that Sangreal or Grails checks`,
      );
    const holdsText = field.type.kind === "value" && isText(field.type);
    // Grails lets these stand where they mean nothing.
    if (
      (key === "blank" && !holdsText) ||
      (constant === false && /^(unique|email|url|password)$/.test(key))
    )
      return;
    const value =
      key === "validator" ? this.validator(field, written) : this.valueFor(field, key, constant);
    if (value === undefined)
      this.note(
        location,
        `${key === "validator" ? "the validator" : key} on ${field.name} is not translated`,
        excerptOf(from, location.line, written.lastLine),
      );
    else constrain(draft, field.name, key, value);
  }

  private valueFor(field: FieldDraft, key: string, constant: unknown): unknown {
    if (key === "matches")
      return typeof constant === "string" ? translatePattern(constant) : undefined;
    if (key === "unique" && typeof constant !== "boolean") {
      const scope = [constant]
        .flat()
        .map((name) => this.classes.fieldOf(this.owner, String(name))?.name);
      return scope.includes(undefined) || scope.length === 0
        ? undefined
        : Array.isArray(constant)
          ? scope
          : scope[0];
    }
    const type = field.type.kind === "value" ? field.type.type : "";
    if (constant instanceof Code)
      return (type === "Date") === (constant.source === "new Date()") ? constant : undefined;
    const [from, to] = constant instanceof Range ? [constant.from, constant.to] : [];
    const isCounted =
      key === "inList" && Number.isInteger(from) && Number(to) - Number(from) < MAX_RANGE_LENGTH;
    const value = isCounted
      ? Array.from({ length: Number(to) - Number(from) + 1 }, (_, index) => Number(from) + index)
      : from === undefined
        ? constant
        : [from, to];
    const expected = field.type.kind === "value" ? boundTypesOf(field.type) : ["string"];
    const isBound = constraintNamed(key)?.argument.holdsValues;
    return [value]
      .flat()
      .some((each) => typeof each === "object" || (isBound && !expected.includes(typeof each)))
      ? undefined
      : value;
  }

  private validator(field: FieldDraft, { value: closure, from }: Written): Code | undefined {
    if (closure.kind !== "closure" || (closure.parameters?.length ?? 1) > 2) return undefined;
    const [value = "it", record] = closure.parameters ?? [];
    const variables = new Map([[value, valueOf("value", field)]]);
    if (record) variables.set(record, recordValue("record", this.owner.draft));
    const code = translateVerdict(closure.body, { ...this.scope(from), variables });
    const parameters =
      code && /(?<![\w."])record\./.test(code)
        ? /(?<![\w."])value\b/.test(code)
          ? "value, record"
          : "_, record"
        : "value";
    return code === undefined ? undefined : new Code(`(${parameters}) => ${code}`);
  }
}
