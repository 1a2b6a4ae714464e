import { entriesIn, ledgerFile } from "../ledger.js";
import type { Generated } from "../team/branches.js";
import type { Git } from "../team/git.js";
import { fieldsIn, keysIn, type Field } from "./elements.js";

/** The fields of a view that went missing when branches were joined. Any other that it lacks, a person deleted. */
export function lostFields(
  git: Git,
  view: Generated,
  { base, mine, next }: Record<"base" | "mine" | "next", string>,
): Field[] {
  const [here, current] = [keysIn(mine), keysIn(next)];
  return fieldsIn(base).filter(
    (field) => !here.has(field.key) && current.has(field.key) && isLost(git, view, field, current),
  );
}

function isLost(git: Git, view: Generated, field: Field, current: Set<string>): boolean {
  const { owner, origin, path } = view;
  const keysAt = (revision?: string): Set<string> => keysIn(git.read(revision, path));
  const has = (revision?: string): boolean => keysAt(revision).has(field.key);
  const { joining } = git;
  if (joining && !has(joining.ancestor) && (has(joining.ours) || has(joining.theirs))) return true;
  if (has("HEAD") || git.read("HEAD", path) === undefined) return false;
  const last = git.lastToChange(path, `name="${field.name}"`);
  const mentions = (revision: string): number =>
    (git.read(revision, path) ?? "").split(`name="${field.name}"`).length;
  // No commit took it out, so a merge did.
  if (last && has(last) && mentions(last) > mentions(`${last}^`)) return true;

  // A rebase leaves no merge. It shows as a view and a base that each have a field the other lacks.
  const commit = last ?? git.lastToChange(ledgerFile(owner), `name=\\"${field.name}\\"`);
  if (!commit) return false;
  const baseAt = (revision: string): Set<string> =>
    keysIn(entriesIn(git.read(revision, ledgerFile(owner)) ?? "")?.get(origin)?.text);
  const strangersAt = (revision: string): string[] => {
    const base = baseAt(revision);
    return [...keysAt(revision)].filter((key) => current.has(key) && !base.has(key));
  };
  const earlier = strangersAt(`${commit}^`);
  return baseAt(commit).has(field.key) && strangersAt(commit).some((key) => !earlier.includes(key));
}
