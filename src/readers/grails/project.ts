import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../model/diagnostics.js";
import type { Note } from "../../model/drafts/draft.js";
import { readTypes, type GroovyField, type GroovyType } from "../groovy/declarations.js";
import { callsIn, parseExpression, type Call, type Expression } from "../groovy/expressions.js";
import { is, statementsIn, tokenize, type Token } from "../groovy/tokens.js";
import { readText } from "../text.js";

const MAX_FILES = 20_000;
const MAX_FOLDER_DEPTH = 32;
/** Beside `grails-app`, these hold output and tests. Deeper down they may be packages. */
const PASSED_OVER = /^(build|target|out|test|integration-test|web-app|webapp|assets|views)$/;

/** Links are not followed, so the walk stays inside the project. */
function walk(root: string, folder: string, found: string[]): string[] {
  const isInSources = /(^|\/)(domain|groovy|java)(\/|$)/.test(folder);
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (entry.isFile() && /\.(groovy|java|properties|yml|gradle|toml)$/.test(path))
      found.push(path);
    if (found.length > MAX_FILES)
      throw new UserError(`${root} has more than the limit of ${MAX_FILES} source files`);
    const isPassedOver =
      /^\.|^node_modules$/.test(entry.name) || (!isInSources && PASSED_OVER.test(entry.name));
    if (entry.isDirectory() && !isPassedOver && path.split("/").length < MAX_FOLDER_DEPTH)
      walk(root, path, found);
  }
  return found;
}

const isInDomain = (file: string): boolean => /(^|\/)grails-app\/domain\//.test(file);

/** A Grails project's sources. They are only ever read. */
export class Project {
  readonly files: string[];
  readonly notes: Note[] = [];
  readonly types = new Map<string, GroovyType>();
  /** The major version of Grails; 3 where the project does not say. */
  readonly version: number;
  readonly isNullableByDefault: boolean;
  private readonly settings = new Map<string, Expression>();

  constructor(readonly root: string) {
    if (!existsSync(root)) throw new UserError(`there is no folder ${root}`);
    this.files = walk(root, "", []).sort();
    if (!this.files.some(isInDomain))
      throw new UserError(
        `${root} has no classes in grails-app/domain`,
        "Name the folder that holds grails-app.",
      );
    for (const file of this.files.filter((each) => /\.(groovy|java)$/.test(each))) {
      if (/conf\/(application|Config|runtime)\.groovy$/.test(file))
        this.attempt(file, (text) => this.readSettings(tokenize(text, file), ""));
      if (!isInDomain(file) && !/(^|\/)(src|grails-app\/utils)\//.test(file)) continue;
      this.attempt(file, (text) => this.addTypes(text, file));
    }
    const textOf = (pattern: RegExp): string =>
      this.files
        .filter((file) => pattern.test(file))
        .sort((a, b) => a.length - b.length)
        .map((file) => this.attempt(file, String))
        .join("\n");
    const build = textOf(
      /(^|\/)((gradle|application)\.properties|build\.gradle|libs\.versions\.toml)$/,
    );
    this.version = Number(
      /(?:grails_?\.?version|^grails)[ \t]*[=:][ \t]*["']?(\d+)\./im.exec(build)?.[1] ?? 3,
    );
    const written = this.settings.get("grails.gorm.default.nullable");
    const inYaml = /default[.:]\s*nullable:[ \t]*(true|false)/.exec(
      textOf(/conf\/application\.yml$/),
    )?.[1];
    this.isNullableByDefault =
      this.version >= 8 &&
      inYaml !== "false" &&
      !(written?.kind === "literal" && written.value === false);
  }

  /** One file that cannot be read does not stop the rest. */
  attempt<Result>(file: string, work: (text: string) => Result): Result | undefined {
    try {
      return work(readText(this.root, file));
    } catch (error) {
      const [{ location = { file }, message = String(error) } = {}] =
        error instanceof UserError ? error.diagnostics : [];
      this.notes.push({ location, message: `the file is left out: ${message}` });
      return undefined;
    }
  }

  isInDomainFolder({ location }: GroovyType): boolean {
    return isInDomain(location.file);
  }

  defaults(block: "constraints" | "mapping"): Call[] {
    return callsIn(this.settings.get(`grails.gorm.default.${block}`));
  }

  /** The project's own type that a name means, where it is written. */
  resolve(name: string | undefined, from: GroovyType, isParent = false): GroovyType | undefined {
    if (!name) return undefined;
    const { imports, starImports, package: home } = from.unit;
    const [first = "", ...rest] = name.split(".");
    const enclosing: string[] = [];
    for (let type: GroovyType | undefined = from; type; type = type.outer)
      enclosing.push(
        ...(isParent ? [type] : this.ancestryOf(type)).map((each) => each.qualifiedName),
      );
    const imported = imports.has(first) ? [[imports.get(first), ...rest].join(".")] : undefined;
    const candidates = [
      ...enclosing.map((each) => `${each}.${name}`),
      ...(imported ?? [home, ...starImports].map((each) => `${each}.${name}`)),
      name,
    ];
    return candidates.map((each) => this.types.get(each)).find(Boolean);
  }

  /** The type, then its parents as far as the project has them. */
  ancestryOf(type: GroovyType): GroovyType[] {
    const ancestry: GroovyType[] = [];
    for (
      let next: GroovyType | undefined = type;
      next && !ancestry.includes(next);
      next = this.resolve(next.parents[0], next, true)
    )
      ancestry.push(next);
    return ancestry;
  }

  /** The traits and interfaces that a type names, and those that they extend. */
  traitsOf(type: GroovyType): GroovyType[] {
    const found = new Set([type]);
    for (const each of found) {
      for (const name of [...each.interfaces, ...(each === type ? [] : each.parents)])
        found.add(this.resolve(name, each, true) ?? type);
    }
    return [...found].slice(1);
  }

  private addTypes(text: string, file: string): void {
    const types = readTypes(text, file);
    if (types.length === 0 && isInDomain(file))
      this.notes.push({ location: { file }, message: "the file holds no class" });
    for (const type of types) {
      const earlier = this.types.get(type.qualifiedName);
      if (earlier && this.isInDomainFolder(earlier))
        this.notes.push({
          location: type.location,
          message: `${type.name} is left out: ${earlier.location.file} has it too`,
        });
      else this.types.set(type.qualifiedName, type);
    }
  }

  private readSettings(tokens: Token[], prefix: string): void {
    for (const { tokens: statement } of statementsIn(tokens)) {
      const split = statement.findIndex((token) => is(token, "=") || is(token, "{"));
      const key =
        prefix +
        statement
          .slice(0, Math.max(split, 0))
          .map(({ text }) => text)
          .join("");
      if (split < 0 || !/^grails(\.gorm(\.default(\.\w+)?)?)?$/.test(key)) continue;
      if (key.split(".").length === 4)
        this.settings.set(
          key,
          parseExpression(statement.slice(split + Number(is(statement[split], "=")))),
        );
      else this.readSettings(statement[split]?.children ?? [], `${key}.`);
    }
  }
}

export function staticField(type: GroovyType, name: string): GroovyField | undefined {
  return type.fields.find(
    (field) =>
      field.name === name && (field.modifiers.includes("static") || type.kind === "interface"),
  );
}
