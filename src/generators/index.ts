import type { DescribedClass } from "../model/describe.js";
import type { ClassData } from "./class-data.js";

// What an app's own generator, or a plugin's, imports from "sangreal/generator".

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

export interface GeneratedFile {
  /** Relative to the app. */
  path: string;
  /** A name from `list-templates`. */
  template: string;
  data?: object;
  /** The class that it is for: its overrides apply, and `destroy` of the class removes the file. */
  className?: string;
}

export interface Generator {
  plan(input: GeneratorInput): GeneratedFile[] | Promise<GeneratedFile[]>;
}

export function defineGenerator(generator: Generator): Generator {
  return generator;
}
