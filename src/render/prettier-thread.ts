import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Reply, Tasks } from "./prettier-worker.js";

const waiting = new Map<number, (reply: Omit<Reply, "id">) => void>();
let worker: Worker | undefined;
let lastId = 0;

/** Prettier has a thread of its own, so that it loads and works while templates are rendered. */
export function startPrettier(): Worker {
  if (worker) return worker;
  const started = (worker = new Worker(join(import.meta.dirname, "prettier-worker.js")));
  started.on("message", (reply: Reply) => {
    waiting.get(reply.id)?.(reply);
    waiting.delete(reply.id);
    if (waiting.size === 0) started.unref();
  });
  started.on("error", ({ message }) => {
    worker = undefined;
    for (const answer of waiting.values()) answer({ error: { message } });
    waiting.clear();
  });
  started.unref();
  return started;
}

/** The next task starts a new thread. None may be waiting. */
export function stopPrettier(): void {
  void worker?.terminate();
  worker = undefined;
}

export function askPrettier<Task extends keyof Tasks>(
  task: Task,
  ...args: Parameters<Tasks[Task]>
): ReturnType<Tasks[Task]> {
  const [thread, id] = [startPrettier(), (lastId += 1)];
  thread.ref();
  thread.postMessage({ id, task, args });
  return new Promise<unknown>((resolve, reject) =>
    waiting.set(id, ({ result, error }) =>
      error ? reject(Object.assign(new Error(), error)) : resolve(result),
    ),
  ) as ReturnType<Tasks[Task]>;
}
