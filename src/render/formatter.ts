import { join } from "node:path";
import * as prettier from "prettier";
import { messageOf, Refusal } from "../model/diagnostics.js";

/** Formats with the app's own Prettier settings. Line ends are left to whoever writes the file. */
export class Formatter {
  private readonly resolved = new Map<string, Promise<prettier.Options>>();

  /** `fixed` stands in for the settings of an app that is not on the disk yet. */
  constructor(
    private readonly root: string,
    private readonly fixed?: prettier.Options,
  ) {}

  optionsFor(path: string): Promise<prettier.Options> {
    if (!this.resolved.has(path)) this.resolved.set(path, this.resolve(path));
    return this.resolved.get(path) as Promise<prettier.Options>;
  }

  /** Changes whenever the same text might be formatted differently. */
  async styleOf(path: string): Promise<string> {
    return prettier.version + JSON.stringify(await this.optionsFor(path));
  }

  async format(text: string, path: string, overrides?: prettier.Options): Promise<string> {
    const options = await this.optionsFor(path);
    // Prettier's `typescript` parser gives the same result, but takes much longer to load.
    const parser = /\.[cm]?tsx?$/.test(path)
      ? "babel-ts"
      : (await prettier.getFileInfo(path, { resolveConfig: false })).inferredParser;
    if (!parser || parser === "glimmer") return text;
    return prettier.format(text, {
      ...options,
      ...overrides,
      parser,
      filepath: path,
      endOfLine: "lf",
    });
  }

  /** One layout for all texts that differ only in layout; undefined if it does not parse. */
  normalize(text: string, path: string): Promise<string | undefined> {
    return this.format(text, path, { objectWrap: "collapse" }).catch(() => undefined);
  }

  private async resolve(path: string): Promise<prettier.Options> {
    try {
      return (
        this.fixed ??
        (await prettier.resolveConfig(join(this.root, path), { editorconfig: true })) ??
        {}
      );
    } catch (error) {
      throw new Refusal(`the Prettier settings cannot be read: ${messageOf(error)}`);
    }
  }
}
