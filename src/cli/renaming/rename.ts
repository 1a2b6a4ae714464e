import type { Model } from "../../model/types.js";
import type { AppSettings } from "../../workspace/settings.js";
import type { Compiler, Mention, Program } from "./compiler.js";
import type { Edit, Texts } from "./texts.js";

/** Whether the app has a message with this key. */
export type IsMessage = (key: string) => boolean;

/** What a rename of a class and one of a property each have to say for themselves. */
export interface Rename {
  /** The edits to each of the scripts at `paths`, as the types of `texts` decide. */
  editsOf(compiler: Compiler, texts: Texts, paths: string[]): Map<string, Edit[]>;
  pathOf(path: string): string;
  /** The owner of generated files, as the ledger names it. */
  ownerOf(owner: string): string;
  messageKeyOf(key: string): string;
  templateOf(path: string, text: string): string;
  settingsOf(settings: AppSettings): AppSettings;
  /** As `create-migration --rename` takes them. */
  storedRenames(): Map<string, string>;
  /** Finds the old name, in any of its forms. */
  traces: RegExp;
  /** Whether a trace that is left in the renamed code may yet mean what was renamed. */
  isDoubtful(program: Program, node: Mention, model: Model): boolean;
  /** What changes outside the app's files. */
  consequences(model: Model): string[];
}

/** Replaces a name, or the text between a string's quotes. */
export function replacing({ is }: Program, node: Mention, text: string): Edit {
  const quote = is.isIdentifier(node) ? 0 : 1;
  return { start: node.getStart() + quote, end: node.end - quote, text };
}

/** Whether the node is both a key and a variable, as `city` is in `{ city }`. */
export function isShorthand({ is }: Program, node: Mention): boolean {
  const { parent } = node;
  if (is.isShorthandPropertyAssignment(parent)) return parent.name === node;
  return (
    is.isBindingElement(parent) &&
    is.isObjectBindingPattern(parent.parent) &&
    parent.name === node &&
    !parent.propertyName &&
    !parent.dotDotDotToken
  );
}

export function entryText(key: string, variable: string): string {
  return key === variable ? key : `${key}: ${variable}`;
}
