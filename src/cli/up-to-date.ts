import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Plan } from "../generators/plan.js";
import { ledgerFile } from "../workspace/ledger.js";

/** The variables of a class's own templates. Its files share them, and other classes' fixtures are only started. */
function variablesOf({ files }: Plan): object | undefined {
  return files.find(({ ifAbsent }) => !ifAbsent)?.data;
}

function ledgerStamp(root: string, owner: string): string {
  const file = statSync(join(root, ledgerFile(owner)), { throwIfNoEntry: false });
  return [file?.ino, file?.size, file?.ctimeMs].join();
}

/**
 * Knows the classes for which a generation would change nothing, as long as the templates and
 * settings stay: their templates would see the same variables, and their merge bases are as we left them.
 */
export class UpToDate {
  private readonly generated = new Map<string, { variables?: object; stamp: string }>();

  has(root: string, owner: string, plan: Plan): boolean {
    const last = this.generated.get(owner);
    return (
      last?.stamp === ledgerStamp(root, owner) &&
      plan.files.every(({ path, ifAbsent }) => !ifAbsent || existsSync(join(root, path))) &&
      isDeepStrictEqual(last.variables, variablesOf(plan))
    );
  }

  /** Call it once the plan is written. */
  add(root: string, owner: string, plan: Plan): void {
    this.generated.set(owner, { variables: variablesOf(plan), stamp: ledgerStamp(root, owner) });
  }

  delete(owner: string): void {
    this.generated.delete(owner);
  }

  clear(): void {
    this.generated.clear();
  }
}
