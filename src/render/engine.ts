import { runInThisContext } from "node:vm";
import type Handlebars from "handlebars";
import { messageOf, UserError, type Location } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";
import type { Catalog, Template } from "./catalog.js";
import { compiledCode, handlebars } from "./compiler.js";
import { BLOCK_HELPERS, type Helpers } from "./helpers.js";
import { locationOf, MARK, type Known, type Place } from "./instrument.js";

const MAX_PARTIAL_DEPTH = 32;
const PARTIALS = "partials";

interface Frame {
  /** The template's variables, which stay in reach inside blocks and partials. */
  root: object;
  className?: string;
  nesting: number;
}
type Options = { data: Frame; hash: object };

const has = (holder: unknown, name: string): boolean =>
  holder != null && Object.hasOwn(Object(holder) as object, name);

const STANDARD_HELPERS = { ...handlebars.helpers };
// They are reached through `_call`, and each that stays registered is copied for every partial.
for (const name of ["unless", "each", "with", "lookup", "log"]) handlebars.unregisterHelper(name);

/** Shared by all engines, so that a command that keeps running compiles only what has changed. */
const compiledBySource = new Map<string, Handlebars.TemplateDelegate>();

/** The helpers and partials that a template may name. */
export function knownIn(catalog: Catalog, helpers: Helpers): Known {
  const partials = catalog
    .names()
    .flatMap((name) => /(?:^|\/)partials\/(.+)/.exec(name)?.[1] ?? []);
  return {
    helpers: [...BLOCK_HELPERS, ...Object.keys(helpers)],
    partials: partials.map((name) => name.replace(/\/default$/, "")),
  };
}

/** Handlebars, made strict: a mistake in a template is an error that names its line. */
export class Engine {
  private readonly compiled = new Map<Template, Handlebars.TemplateDelegate>();
  private readonly routes: Helpers;
  private readonly known: Known;

  constructor(
    private readonly catalog: Catalog,
    private readonly helpers: Helpers,
    private readonly marksLines = false,
  ) {
    this.known = knownIn(catalog, helpers);
    const callable = { ...STANDARD_HELPERS, ...helpers } as Helpers;
    const guarded = this.guarded.bind(this);
    const partial = this.partial.bind(this);
    this.routes = {
      _get: (path: string, place: Place, start: unknown, { data }: Options) =>
        this.lookUp(start, path, data.root, place),
      _call(this: unknown, name: string, place: Place, ...args: unknown[]) {
        return guarded(place, `the helper "${name}" failed`, () =>
          callable[name]?.apply(this, args as never[]),
        );
      },
      _partial(this: unknown, name: string, place: Place, ...args: unknown[]) {
        const { data, hash } = args.pop() as Options;
        const context = args.length > 0 ? args[0] : this;
        return partial(
          name,
          Object.keys(hash).length > 0 ? { ...(context as object), ...hash } : context,
          data,
          place,
        );
      },
    };
  }

  render(template: Template, variables: object, className?: string): string {
    if (!this.marksLines && !template.text().includes("{{")) return template.text();
    const data: Frame = { root: variables, className, nesting: 0 };
    return this.compile(template)(variables, { data, helpers: this.routes });
  }

  /** The template line that wrote a line of the output. */
  sourceOf(line: number, template: Template, variables: object, className?: string): Location {
    const tracer = new Engine(this.catalog, this.helpers, true);
    const lines = tracer.render(template, variables, className).split("\n");
    const marked = [...lines.slice(line - 1), ...lines.toReversed()].find((each) =>
      each.includes(MARK),
    );
    const place = marked?.split(MARK)[1];
    return place ? locationOf(place) : { file: template.file, line };
  }

  private compile(template: Template): Handlebars.TemplateDelegate {
    const ready = this.compiled.get(template);
    if (ready) return ready;
    const source = JSON.stringify([template.file, template.text(), this.known, this.marksLines]);
    let compiled = compiledBySource.get(source);
    if (!compiled) {
      const code = compiledCode(template, this.known, this.marksLines);
      compiled = handlebars.template(runInThisContext(code) as TemplateSpecification);
      compiledBySource.set(source, compiled);
    }
    this.compiled.set(template, compiled);
    return compiled;
  }

  private refuse(place: Place, message: string, hint?: string): never {
    throw new UserError([{ location: locationOf(place), message, hint }]);
  }

  private guarded(place: Place, what: string, work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      if (error instanceof UserError) throw error;
      return this.refuse(place, `${what}: ${messageOf(error)}`);
    }
  }

  private lookUp(start: unknown, path: string, root: object, place: Place): unknown {
    if (!path.includes(".") && path !== "" && has(start, path))
      return (start as Record<string, unknown>)[path];
    const names = path === "" ? [] : path.split(".");
    let value: unknown = names[0] === undefined || has(start, names[0]) ? start : root;
    for (const [index, name] of names.entries()) {
      // Constraints are present only where they are set.
      if (!has(value, name) && names[index - 1] !== "constraints") {
        const holders = index === 0 ? [start, root] : [value];
        const offered = holders.flatMap((each) =>
          typeof each === "object" && each ? Object.keys(each) : [],
        );
        this.refuse(place, `unknown variable "${path}"`, suggest(name, offered));
      }
      value = (value as Record<string, unknown>)[name];
    }
    return value;
  }

  /** For a field, a partial may be chosen by the field's name or its type. */
  private partial(name: string, context: unknown, frame: Frame, place: Place): string {
    if (frame.nesting >= MAX_PARTIAL_DEPTH) {
      this.refuse(place, `partials are nested deeper than the limit of ${MAX_PARTIAL_DEPTH}`);
    }
    const field = Object(context) as { name?: string; type?: string };
    const template = [
      `${name}/fields/${field.name}`,
      `${name}/${field.type}`,
      `${name}/default`,
      name,
    ]
      .map((each) => this.catalog.find(`${PARTIALS}/${each}`, frame.className))
      .find(Boolean);
    if (!template) this.refuse(place, `unknown partial "${name}"`);
    const data = { ...frame, nesting: frame.nesting + 1 };
    return this.compile(template)(context, { data, helpers: this.routes });
  }
}
