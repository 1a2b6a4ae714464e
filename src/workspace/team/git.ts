import { spawnSync } from "node:child_process";
import { decodeText } from "../../readers/text.js";

const MAX_OUTPUT = 64 * 1024 * 1024;

/** Something as the common ancestor and the two branches have it. */
export interface Three<Value> {
  ancestor?: Value;
  ours?: Value;
  theirs?: Value;
}

/** Reads the app's repository, and never changes it. Without git or a repository it knows nothing. */
export class Git {
  private readonly answers = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  private ask(...args: string[]): string | undefined {
    const key = args.join("\0");
    if (!this.answers.has(key)) {
      const { status, stdout } = spawnSync("git", ["--literal-pathspecs", ...args], {
        cwd: this.root,
        maxBuffer: MAX_OUTPUT,
      });
      this.answers.set(key, status === 0 ? decodeText(stdout).text : undefined);
    }
    return this.answers.get(key);
  }

  private commit(name: string): string | undefined {
    return this.ask("rev-parse", "--verify", "--quiet", name)?.trim();
  }

  /** `revision` is a commit, a tree, or a stage of the index such as `:2`. */
  read(revision: string | undefined, path: string): string | undefined {
    return revision && this.ask("cat-file", "blob", `${revision}:./${path}`);
  }

  /** The commits of a merge, rebase, cherry-pick or revert that is under way. */
  get joining(): Three<string> | undefined {
    if (!this.commit("HEAD")) return undefined;
    if (this.commit("MERGE_HEAD")) return this.between("HEAD", "MERGE_HEAD");
    if (this.commit("REVERT_HEAD"))
      return { ancestor: "REVERT_HEAD", ours: "HEAD", theirs: "REVERT_HEAD^" };
    // REBASE_HEAD can outlive its rebase, during which no branch is checked out.
    const isRebasing = this.commit("REBASE_HEAD") && !this.ask("symbolic-ref", "--quiet", "HEAD");
    const picked = isRebasing ? this.commit("REBASE_HEAD") : this.commit("CHERRY_PICK_HEAD");
    return picked ? { ancestor: `${picked}^`, ours: "HEAD", theirs: picked } : undefined;
  }

  /** The commits that the last one joined, if it is a merge. */
  private get joined(): Three<string> | undefined {
    return this.commit("HEAD^2") ? this.between("HEAD^1", "HEAD^2") : undefined;
  }

  private between(ours: string, theirs: string): Three<string> {
    return { ancestor: this.ask("merge-base", ours, theirs)?.trim(), ours, theirs };
  }

  /** A file on each branch: from the index while it is unmerged there, or else from the commits. */
  versionsOf(path: string): Three<string> | undefined {
    const unmerged = this.ask("diff-files", "--name-only", "--relative", "--diff-filter=U", "-z");
    const revisions = unmerged?.split("\0").includes(path)
      ? { ancestor: ":1", ours: ":2", theirs: ":3" }
      : (this.joining ?? (unmerged ? undefined : this.joined));
    return revisions && mapThree(revisions, (revision) => this.read(revision, path));
  }

  /** A file as git left it when it stopped at a conflict, before anyone edited it. */
  leftByMerge(path: string): string | undefined {
    return this.read(this.commit("AUTO_MERGE"), path);
  }

  /** The latest commit, other than a merge, that put `text` into a file or took it out. */
  lastToChange(path: string, text: string): string | undefined {
    const options = ["--max-count=1", "--no-merges", "--full-history", "--no-show-signature"];
    return this.ask("log", ...options, "--format=%H", `-S${text}`, "--", path)?.trim() || undefined;
  }
}

export function mapThree<From, To>(
  { ancestor, ours, theirs }: Three<From>,
  map: (value: From) => To | undefined,
): Three<To> {
  const mapped = (value?: From): To | undefined => (value === undefined ? undefined : map(value));
  return { ancestor: mapped(ancestor), ours: mapped(ours), theirs: mapped(theirs) };
}
