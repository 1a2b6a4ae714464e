/** The two texts that git's conflict markers interleave. */
export interface Sides {
  ours: string;
  theirs: string;
}

// Those labelled "yours" are our own, and a person has asked to resolve them.
const CONFLICT = /^<{7} (?!yours$).*\n([^]*?)(?:^\|{7}.*\n[^]*?)?^={7}\n([^]*?)^>{7} .*\n?/gm;

export function hasGitMarkers(text: string): boolean {
  return text.includes("<<<<<<< ") && text.search(CONFLICT) >= 0;
}

/** Reads the merge, diff3 and zdiff3 styles. A text without markers is both of its sides. */
export function sidesOf(text: string): Sides {
  return { ours: text.replace(CONFLICT, "$1"), theirs: text.replace(CONFLICT, "$2") };
}
