/** What the person did to a list, which the texts stop showing once the class has caught up. */
export interface ListMemory {
  /** Whether they have ever changed its columns. */
  isArranged: boolean;
  /** The columns and filters that they took out, such as `filter open`. */
  deleted: string[];
}

// It is stored as a comment that ends the merge base, which thus stays a valid script.
const NOTE = /\/\/ sangreal list: (arranged|as generated); deleted: (.*)\n$/;

export function withMemory(text: string, { isArranged, deleted }: ListMemory): string {
  if (!isArranged && deleted.length === 0) return text;
  const state = isArranged ? "arranged" : "as generated";
  return `${text}// sangreal list: ${state}; deleted: ${deleted.join()}\n`;
}

/** Splits a stored merge base into its generated text and its memory. */
export function readBase(stored: string): { text: string; memory?: ListMemory } {
  const found = NOTE.exec(stored);
  if (!found) return { text: stored };
  const deleted = found[2] ? found[2].split(",") : [];
  return {
    text: stored.slice(0, found.index),
    memory: { isArranged: found[1] === "arranged", deleted },
  };
}
