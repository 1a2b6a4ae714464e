const steps = [];
let cleaning;

/** Runs `step` when the benchmark ends, fails or is interrupted. Later steps run first. */
export const atEnd = (step) => void steps.push(step);

async function runSteps() {
  while (steps.length > 0) await Promise.resolve().then(steps.pop()).catch(console.error);
}

export const cleanUp = () => (cleaning ??= runSteps());

export const isCleaningUp = () => cleaning !== undefined;

for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "uncaughtException"])
  process.on(event, async (cause) => {
    if (!cleaning) console.error(cause);
    await cleanUp();
    process.exit(1);
  });
