import { basename, join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { watch } from "chokidar";
import { ASSET_SOURCES } from "./asset-paths.js";

/** Long enough for the several files of one save or one command to arrive together. */
const SETTLING_TIME = 25;
const SOURCE = /\.([cm]?[jt]sx?|css|json|properties|hbs|ini)$/;
const UNWATCHED = /^(node_modules|data|dist|public|reports|test)$|^\./;
const LITTER = /^\.|~$|\.(sw.|log|db|db-\w+)$/;

export interface SourceWatcherOptions {
  root: string;
  /** Picks further files of the root folder by name. */
  includes(name: string): boolean;
  /** Milliseconds from a save until `prepare`. */
  settlingTime?: number;
  /** Runs after a save, and again if there was another meanwhile. It must not reject. */
  prepare?(): Promise<void>;
  /** Called when no save is left to prepare for. */
  onSettled?(): void;
  onError(message: string): void;
}

export interface SourceWatcher {
  /** Resolves when the saves so far have been dealt with. */
  settled(): Promise<void>;
  close(): Promise<void>;
}

/** Watches an app's sources and templates. No save is missed once it has resolved. */
export async function watchSources({
  root,
  includes,
  settlingTime = SETTLING_TIME,
  prepare,
  onSettled,
  onError,
}: SourceWatcherOptions): Promise<SourceWatcher> {
  let settling: Promise<void> | undefined;
  let hasNews = false;
  let isClosed = false;

  async function settle(): Promise<void> {
    do {
      await sleep(settlingTime);
      hasNews = false;
      if (!isClosed) await prepare?.();
    } while (hasNews);
    settling = undefined;
    if (!isClosed) onSettled?.();
  }

  function noteChange(_event: string, path: string | null): void {
    if (!path) return;
    const isAsset = path.startsWith(join(root, ASSET_SOURCES));
    if (!isAsset && !SOURCE.test(path) && !includes(basename(path))) return;
    hasNews = true;
    settling ??= settle();
  }

  const watcher = watch(root, {
    ignoreInitial: true,
    atomic: false,
    ignored: (path) => {
      const parts = relative(root, path).split(/[\\/]/);
      if (includes(parts.join("/"))) return false;
      return UNWATCHED.test(parts[0] ?? "") || LITTER.test(parts.at(-1) ?? "");
    },
  });
  // Chokidar drops a file's second change within 50 ms, as format on save makes. Its raw events have it.
  watcher.on("all", noteChange).on("raw", noteChange);
  watcher.on("error", (error) => onError(`changes cannot be watched: ${String(error)}`));
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  if (prepare) await (settling ??= settle());
  return {
    settled: async () => settling,
    async close() {
      isClosed = true;
      await watcher.close();
      await settling;
    },
  };
}
