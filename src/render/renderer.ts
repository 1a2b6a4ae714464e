import { isDeepStrictEqual } from "node:util";
import type { PlannedFile } from "../generators/plan.js";
import { messageOf, UserError } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";
import { SourceFile } from "../readers/typescript/source-file.js";
import type { Catalog, Template } from "./catalog.js";
import { Engine } from "./engine.js";
import type { Formatter } from "./formatter.js";
import { loadHelpers } from "./helpers.js";
import { isScript, relativeImport, tidyImports } from "./imports.js";

/** A value to insert (but for the app's title, which is plain words), braces that had to be parted, or an import to make relative. */
const NEEDS_WORK = /\{\{(?!#if |else\}|\/if\}|title\})|\{ \{|["']~\//;
const DESTINATION = /^\{\{!--\s*to:\s*(.*?)\s*--\}\}/;

/** Turns planned files into text. */
export class Renderer {
  private constructor(
    readonly catalog: Catalog,
    private readonly engine: Engine,
  ) {}

  static async open(catalog: Catalog): Promise<Renderer> {
    return new Renderer(catalog, new Engine(catalog, await loadHelpers(catalog)));
  }

  /** A template may name its own destination in its first line: `{{!-- to: docs/{{className}}.md --}}`. */
  pathOf(file: PlannedFile): string {
    const template = file.template === undefined ? undefined : this.templateOf(file);
    const written = template && DESTINATION.exec(template.text())?.[1];
    if (!written) return file.path;
    return this.engine.render(
      { ...template, text: () => written },
      file.data ?? {},
      file.className,
    );
  }

  /** The template's output as it comes. */
  draft(file: PlannedFile): string {
    return this.engine.render(this.templateOf(file), file.data ?? {}, file.className);
  }

  /** A draft with its imports in order. */
  link(
    file: PlannedFile,
    draft: string,
    linkTo = (path: string) => relativeImport(file.path, path),
  ): string {
    if (!isScript(file.path)) return draft;
    try {
      return tidyImports(new SourceFile(file.path, draft), linkTo);
    } catch (error) {
      const [fault] = error instanceof UserError ? error.diagnostics : [];
      throw fault ? this.unparsable(file, draft, fault.location?.line ?? 1, fault.message) : error;
    }
  }

  async finish(file: PlannedFile, draft: string, formatter: Formatter): Promise<string> {
    // Our templates that insert no value are kept in the layout that our own settings give them.
    const template = this.templateOf(file);
    const isFinished =
      template.layer === this.catalog.layers.at(-1) && !NEEDS_WORK.test(template.text());
    if (isFinished && (await this.hasOurSettings(file, formatter))) return draft;
    const linked = this.link(file, draft);
    try {
      return await formatter.format(linked, file.path);
    } catch (error) {
      const { line } = error as { line?: number };
      if (line === undefined) throw error;
      const dropped = draft.split("\n").length - linked.split("\n").length;
      const cause = messageOf(error).replace(/ \(\d+:\d+\)[^]*/, "");
      throw this.unparsable(file, draft, line + dropped, cause);
    }
  }

  templateOf({ template: name = "", className }: PlannedFile): Template {
    const template = this.catalog.find(name.replace(/\.hbs$/, ""), className);
    if (template) return template;
    throw new UserError(`there is no template "${name}"`, suggest(name, this.catalog.names()));
  }

  private async hasOurSettings(file: PlannedFile, formatter: Formatter): Promise<boolean> {
    const ours = this.catalog.copiesOf("app/.prettierrc.json").at(-1)?.text() ?? "";
    return isDeepStrictEqual(await formatter.optionsFor(file.path), JSON.parse(ours));
  }

  private unparsable(file: PlannedFile, draft: string, line: number, cause: string): UserError {
    const location = this.engine.sourceOf(
      line,
      this.templateOf(file),
      file.data ?? {},
      file.className,
    );
    const hint = `The line comes out as: ${draft.split("\n")[line - 1]?.trim() || "(the end of the file)"}`;
    return new UserError([
      { location, message: `its output for ${file.path} does not parse (${cause})`, hint },
    ]);
  }
}
