import type { DescribedClass } from "../model/describe.js";
import type { ClassData } from "./class-data.js";

// What an app's own generator, or a plugin's, imports from "sangreal/generator".

/** What a generator's `plan` is given. */
export interface GeneratorInput {
  /** As `describe --json` prints it. */
  model: { classes: DescribedClass[] };
  /** The words after the command's name. */
  args: string[];
  /** The classes that `args` names; with no `args`, all that are not abstract. */
  classes(): DescribedClass[];
  /** The variables that the scaffolding templates see for a class. */
  templateData(className: string): ClassData;
}

/** One file that a generator asks for: a template, and where its output goes. */
export interface GeneratedFile {
  /** Relative to the app. */
  path: string;
  /** A name from `list-templates`. */
  template: string;
  data?: object;
  /** The class that it is for: its overrides apply, and `destroy` of the class removes the file. */
  className?: string;
}

/** A command that writes files. `plan` only lists them; Sangreal renders and writes them. */
export interface Generator {
  plan(input: GeneratorInput): GeneratedFile[] | Promise<GeneratedFile[]>;
}

/**
 * Gives a generator its types. The result is the default export of the generator's file.
 *
 * @example
 * export default defineGenerator({
 *   plan: ({ classes, templateData }) =>
 *     classes().map(({ name }) => ({
 *       path: `docs/${name}.md`,
 *       template: "generators/class-notes.md",
 *       data: templateData(name),
 *     })),
 * });
 */
export function defineGenerator(generator: Generator): Generator {
  return generator;
}
