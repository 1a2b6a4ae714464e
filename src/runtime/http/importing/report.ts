import { t } from "../../i18n/messages.js";
import type { FieldError } from "../../validation/field-errors.js";

/** The ways to settle what a file leaves open. */
export const CHOICES = {
  dateOrder: ["dmy", "mdy"],
  century: ["1900", "2000"],
  decimal: ["point", "comma"],
  unknownColumns: ["refuse", "skip"],
} as const;

export type ImportOptions = { [Name in keyof typeof CHOICES]?: (typeof CHOICES)[Name][number] } & {
  /** The code page of a file that is not Unicode. */
  encoding?: string;
  dryRun?: boolean;
};

export interface ImportError extends FieldError {
  /** The line of the file on which the row starts. */
  line: number;
  /** Counted from 1. Absent if the fault is in no column of the file. */
  column?: number;
}

/** What an import did, or would do. */
export interface ImportReport {
  /** False after a dry run, and if there are errors. */
  saved: boolean;
  created: number;
  updated: number;
  unchanged: number;
  errors: ImportError[];
  /** What was assumed or left out, in the visitor's language. */
  notes: string[];
  /** The first rows, as they were understood. */
  preview: {
    columns: string[];
    rows: { line: number; outcome: Outcome; values: string[] }[];
  };
}

export type Outcome = "created" | "updated" | "unchanged";

/** Why a file, a row or a cell cannot be taken. Its message is that of `import.error.<code>`. */
export class Refusal extends Error {
  line = 1;

  constructor(
    readonly code: string,
    ...args: unknown[]
  ) {
    super(t(`import.error.${code}`, ...args));
  }

  at(line: number): this {
    this.line = line;
    return this;
  }

  toError(line = this.line, field = "", column?: number): ImportError {
    return { line, column, field, code: this.code, message: this.message };
  }
}

const MAX_QUOTED_LENGTH = 60;

/** A cell, short enough for a message. */
export function excerpt(text: string): string {
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
}

export function emptyReport(): ImportReport {
  const preview = { columns: [], rows: [] };
  return { saved: false, created: 0, updated: 0, unchanged: 0, errors: [], notes: [], preview };
}

/** The options among named texts. `refuse` is called with one whose value is none of its choices. */
export function readOptions(
  textOf: (name: string) => string | undefined,
  refuse: (name: string, choices: readonly string[]) => never,
): ImportOptions {
  const choice = <Value extends string>(
    name: string,
    choices: readonly Value[],
  ): Value | undefined =>
    textOf(name)
      ? (choices.find((each) => each === textOf(name)) ?? refuse(name, choices))
      : undefined;
  return {
    dateOrder: choice("dateOrder", CHOICES.dateOrder),
    century: choice("century", CHOICES.century),
    decimal: choice("decimal", CHOICES.decimal),
    unknownColumns: choice("unknownColumns", CHOICES.unknownColumns),
    encoding: textOf("encoding") || undefined,
    dryRun: choice("dryRun", ["true", "false"]) === "true",
  };
}
