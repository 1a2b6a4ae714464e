import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Options } from "prettier";
import { itemAt } from "../model/arrays.js";
import { messageOf, UserError } from "../model/diagnostics.js";
import { askPrettier } from "./prettier-thread.js";

/** Formats with the app's own Prettier settings. Line ends are left to whoever writes the file. */
export class Formatter {
  private readonly styles = new Map<string, Promise<string>>();

  /** `fixed` stands in for the settings of an app that is not on the disk yet. */
  constructor(
    private readonly root: string,
    private readonly fixed?: Options,
  ) {}

  /** Looks up the settings of many files in one go. */
  prepare(paths: string[]): void {
    const unknown = paths.filter((path) => !this.styles.has(path));
    const asked = askPrettier(
      "styles",
      unknown.map((path) => join(this.root, path)),
      this.fixed,
    );
    for (const [index, path] of unknown.entries()) {
      const style = asked.then(
        (styles) => itemAt(styles, index),
        (error: unknown) =>
          Promise.reject(
            new UserError(`the Prettier settings cannot be read: ${messageOf(error)}`),
          ),
      );
      // Nobody may come to ask for it.
      style.catch(() => undefined);
      this.styles.set(path, style);
    }
  }

  /** Changes whenever the same text might be formatted differently. */
  styleOf(path: string): Promise<string> {
    if (!this.styles.has(path)) this.prepare([path]);
    return this.styles.get(path) as Promise<string>;
  }

  async optionsFor(path: string): Promise<Options> {
    return this.fixed ?? (JSON.parse((await this.styleOf(path)).replace(/^[^{]*/, "")) as Options);
  }

  /** Where the text does not parse, the error has its `line`. */
  async format(text: string, path: string, overrides?: Options): Promise<string> {
    try {
      return await askPrettier("format", text, join(this.root, path), this.fixed, overrides);
    } catch (error) {
      await this.styleOf(path);
      if ((error as { line?: number }).line !== undefined) throw error;
      throw new UserError(
        `Prettier fails with the app's settings: ${stripVTControlCharacters(messageOf(error))}`,
      );
    }
  }

  /** One layout for all texts that differ only in layout; undefined if it does not parse. */
  normalize(text: string, path: string): Promise<string | undefined> {
    return this.format(text, path, { objectWrap: "collapse" }).catch(() => undefined);
  }
}
