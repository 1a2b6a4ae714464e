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

export function joinPlans(plans: Plan[]): Plan {
  // A file that is only wanted if absent gives way to the same file planned in earnest.
  const all = plans.flatMap(({ files }) => files);
  const earnest = new Set(all.filter(({ ifAbsent }) => !ifAbsent).map(({ path }) => path));
  const isFirstSpare = ({ path }: PlannedFile): boolean => earnest.size < earnest.add(path).size;
  return {
    files: all.filter((file) => !file.ifAbsent || isFirstSpare(file)),
    complete: plans.flatMap(({ complete = [] }) => complete),
    warnings: [...new Set(plans.flatMap(({ warnings = [] }) => warnings))],
  };
}
