/** A place in a file. `file` is relative to the app and uses forward slashes. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
}

export interface Diagnostic {
  message: string;
  location?: Location;
  /** A correct example, or what to do next. */
  hint?: string;
}

/** A failure the person can mend: printed without a stack trace. */
export class UserError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(problem: string | Diagnostic[], hint?: string) {
    const diagnostics = typeof problem === "string" ? [{ message: problem, hint }] : problem;
    super(diagnostics.map(formatDiagnostic).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** An error caused by how the command was typed. */
export class UsageError extends UserError {}

export function formatLocation({ file, line, column }: Location): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

export function formatDiagnostic({ location, message, hint }: Diagnostic): string {
  const place = location ? `${formatLocation(location)}: ` : "";
  return place + message + (hint ? `\n${hint.replace(/^/gm, "  ")}` : "");
}

/** Collects every problem of a run, so that one run reports them all. */
export class Diagnostics {
  // Keyed by text: a fault in a parent class is met again in each subclass.
  private readonly found = new Map<string, Diagnostic>();

  add(location: Location | undefined, message: string, hint?: string): undefined {
    const diagnostic = { location, message, hint };
    this.found.set(formatDiagnostic(diagnostic), diagnostic);
  }

  all(): Diagnostic[] {
    return [...this.found.values()];
  }

  throwIfAny(): void {
    if (this.found.size > 0) throw new UserError([...this.found.values()].sort(byLocation));
  }
}

function byLocation({ location: a }: Diagnostic, { location: b }: Diagnostic): number {
  if (a?.file !== b?.file) return (a?.file ?? "") < (b?.file ?? "") ? -1 : 1;
  return (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node system error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}
