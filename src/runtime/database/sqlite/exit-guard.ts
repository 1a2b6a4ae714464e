// When a process exits, Node stops its threads wherever they are. The SQLite package aborts the
// process if that is in the middle of a call. So an exit waits until each thread is between calls.

const [IDLE, BUSY, STOPPED] = [0, 1, 2];
const MAX_WAIT_MS = 10_000;

/** One number, shared with a thread. */
export type Activity = Int32Array;

const guarded = new Set<Activity>();

function stopAll(): void {
  const deadline = Date.now() + MAX_WAIT_MS;
  for (const activity of guarded) {
    while (Atomics.compareExchange(activity, 0, IDLE, STOPPED) === BUSY && Date.now() < deadline)
      Atomics.wait(activity, 0, BUSY, deadline - Date.now());
  }
}

/** For a thread that is about to start. Call `unguard` when it has ended. */
export function guard(): Activity {
  const activity = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  if (guarded.size === 0) process.on("exit", stopAll);
  guarded.add(activity);
  return activity;
}

export function unguard(activity: Activity): void {
  guarded.delete(activity);
  if (guarded.size === 0) process.off("exit", stopAll);
}

/** In the thread: does the work, unless the process is exiting. */
export async function unlessExiting(activity: Activity, work: () => unknown): Promise<void> {
  if (Atomics.compareExchange(activity, 0, IDLE, BUSY) === STOPPED) return;
  try {
    const pending = work();
    if (pending instanceof Promise) await pending;
  } finally {
    Atomics.store(activity, 0, IDLE);
    Atomics.notify(activity, 0);
  }
}
