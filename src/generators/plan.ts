/** One file that a generator wants. It becomes text in `render`, and reaches the disk in `workspace`. */
export interface PlannedFile {
  /** Relative to the app, with forward slashes. */
  path: string;
  /** The name of a template and its variables, or else the content itself. */
  template?: string;
  data?: object;
  content?: string | Uint8Array;
  /** What `destroy` knows it by. A file with no owner is the person's from the start. */
  owner?: string;
  generator?: string;
  /** The class whose own template overrides apply. */
  className?: string;
  /** Leave the file alone if it exists. */
  ifAbsent?: boolean;
  /** The content was made from the file as it is now, so it replaces that without a question. */
  isEdit?: boolean;
}

export interface Plan {
  files: PlannedFile[];
  /** Generators that ran in full: what one made before, and does not plan now, is removed. */
  complete?: { owner: string; generator: string }[];
  /** Things the person should know, printed after the files. */
  warnings?: string[];
}

/** Whether a file comes from a `create-` command, which starts it once and never regenerates it. */
export function isStarter({ generator }: { generator?: string }): boolean {
  return generator?.startsWith("create-") ?? false;
}

/** Leaves out each file that is only wanted if absent, where another has its path. */
function withoutRedundant(files: PlannedFile[]): PlannedFile[] {
  const taken = new Set(files.filter(({ ifAbsent }) => !ifAbsent).map(({ path }) => path));
  const kept: PlannedFile[] = [];
  for (const file of files) {
    if (file.ifAbsent && taken.has(file.path)) continue;
    taken.add(file.path);
    kept.push(file);
  }
  return kept;
}

export function joinPlans(plans: Plan[]): Plan {
  return {
    files: withoutRedundant(plans.flatMap(({ files }) => files)),
    complete: plans.flatMap(({ complete = [] }) => complete),
    warnings: [...new Set(plans.flatMap(({ warnings = [] }) => warnings))],
  };
}
