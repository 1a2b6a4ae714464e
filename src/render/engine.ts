import Handlebars from "handlebars";
import { Diagnostics, messageOf, UserError, type Location } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";
import type { Catalog, Template } from "./catalog.js";
import { BLOCK_HELPERS, type Helpers } from "./helpers.js";
import { Instrumenter, MARK, type Known, type TemplateNode } from "./instrument.js";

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

const handlebars = Handlebars.create();
const STANDARD_HELPERS = { ...handlebars.helpers };
// They are reached through `_call`, and each that stays registered is copied for every partial.
for (const name of ["unless", "each", "with", "lookup", "log"]) handlebars.unregisterHelper(name);

/** Shared by all engines, so that a command that keeps running compiles only what has changed. */
const compiledBySource = new Map<string, Handlebars.TemplateDelegate>();
/** The locations that compiled templates refer to by number. */
const places: Location[] = [];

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
    const partials = catalog
      .names()
      .flatMap((name) => /(?:^|\/)partials\/(.+)/.exec(name)?.[1] ?? []);
    this.known = {
      helpers: [...BLOCK_HELPERS, ...Object.keys(helpers)],
      partials: partials.map((name) => name.replace(/\/default$/, "")),
    };
    const callable = { ...STANDARD_HELPERS, ...helpers } as Helpers;
    const guarded = this.guarded.bind(this);
    const partial = this.partial.bind(this);
    this.routes = {
      _get: (path: string, place: number, start: unknown, { data }: Options) =>
        this.lookUp(start, path, data.root, place),
      _call(this: unknown, name: string, place: number, ...args: unknown[]) {
        return guarded(place, `the helper "${name}" failed`, () =>
          callable[name]?.apply(this, args as never[]),
        );
      },
      _partial(this: unknown, name: string, place: number, ...args: unknown[]) {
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
    return places[Number(marked?.split(MARK)[1])] ?? { file: template.file, line };
  }

  private compile(template: Template): Handlebars.TemplateDelegate {
    const ready = this.compiled.get(template);
    if (ready) return ready;
    const source = JSON.stringify([template.file, template.text(), this.known, this.marksLines]);
    let compiled = compiledBySource.get(source);
    if (!compiled) {
      const program = parse(template);
      const problems = new Diagnostics();
      new Instrumenter(template.file, this.known, places, problems, this.marksLines).program(
        program as unknown as TemplateNode,
      );
      problems.throwIfAny();
      compiled = handlebars.compile(program, { noEscape: true });
      compiledBySource.set(source, compiled);
    }
    this.compiled.set(template, compiled);
    return compiled;
  }

  private refuse(place: number, message: string, hint?: string): never {
    throw new UserError([{ location: places[place], message, hint }]);
  }

  private guarded(place: number, what: string, work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      if (error instanceof UserError) throw error;
      return this.refuse(place, `${what}: ${messageOf(error)}`);
    }
  }

  private lookUp(start: unknown, path: string, root: object, place: number): unknown {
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
  private partial(name: string, context: unknown, frame: Frame, place: number): string {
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

function parse(template: Template): hbs.AST.Program {
  const text = template.text();
  try {
    return Handlebars.parse(text);
  } catch (error) {
    const lines = messageOf(error).split("\n");
    const line =
      (error as { lineNumber?: number }).lineNumber ??
      Number(/line (\d+)/.exec(lines[0] ?? "")?.[1] ?? 1);
    const cause = lines.at(-1)?.replace(/ - \d+:\d+$/, "");
    const message = /got 'EOF'/.test(cause ?? "")
      ? "a block or tag is never closed"
      : `syntax error: ${cause}`;
    const hint = "To write two braces into the output, part them with a space or write \\{{.";
    throw new UserError([{ location: { file: template.file, line }, message, hint }]);
  }
}
