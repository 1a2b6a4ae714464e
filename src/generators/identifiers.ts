import { propertyName, words } from "../model/names.js";
import type { DomainClass } from "../model/types.js";

// A class may be called `Page` or `Class`. Generated code then gives it another name of its own.

const TAKEN_TYPES = new Set(
  `Array BigInt Boolean Date Error JSON Math Number Object Promise Response String Uint8Array
  ActionLink CheckboxField CheckboxGroup Children CollectionField Column Controller CreateView
  DeletePrompt DeleteView Detail Details EditView FieldGroup FileField Filter Form FormView HistoryView Id
  ImportForm ImportReport ImportView
  IndexView InputField Layout ListTools Page PageHeader PageQuery ReferenceField SelectField Service ShowView
  Table TextAreaField RangeFilter SelectionPage`.split(/\s+/),
);

const TAKEN_VARIABLES = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null
  package private protected public return static super switch this throw true try typeof undefined var
  void while with yield async
  at changes children client cycle define describe editable error expect first form id it key member
  page query ref response saved second t title url values version`.split(/\s+/),
);

/** How generated code refers to a class. */
export interface ClassNames {
  className: string;
  /** The class's name in code: `Race`, but `PageRecord` for `Page`. */
  typeName: string;
  /** What goes between the braces of its import. */
  classImport: string;
  /** Its module, from the root of the app. */
  classPath: string;
  /** A variable that holds one record. */
  variable: string;
  /** The variable that holds its test fixture. */
  fixture: string;
}

export function modulePath(file: string): string {
  return `~/${file.replace(/\.tsx?$/, ".js")}`;
}

function variableFor(className: string): string {
  const [first = className] = words(className);
  const name = className.startsWith(first)
    ? first.toLowerCase() + className.slice(first.length)
    : className;
  return TAKEN_VARIABLES.has(name) || name === className ? `${name}Record` : name;
}

export function namesOf({ name, location }: Pick<DomainClass, "name" | "location">): ClassNames {
  const isTaken = TAKEN_TYPES.has(name) || TAKEN_VARIABLES.has(name);
  const typeName = isTaken ? `${name.toUpperCase().slice(0, 1)}${name.slice(1)}Record` : name;
  const variable = variableFor(name);
  return {
    className: name,
    typeName,
    classImport: isTaken ? `${name} as ${typeName}` : name,
    classPath: modulePath(location.file),
    variable,
    fixture: `${variable}Fixture`,
  };
}

/** URLs that the application answers itself. */
export function isReservedController(name: string): boolean {
  return ["api", "health"].includes(propertyName(name));
}
