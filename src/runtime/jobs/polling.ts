import { messageOf } from "../../model/diagnostics.js";
import { log, LOG_SETTINGS } from "../support/log.js";

export interface Polling {
  /** Takes the next step without waiting out the interval. */
  wake(): void;
  /** Waits for the step under way. */
  close(): Promise<void>;
}

/** Repeats `step` until it is closed. An outage is logged once, and waited out. */
export function poll(purpose: string, interval: number, step: () => Promise<void>): Polling {
  let [isClosed, isWoken, isFailing] = [false, false, false];
  let endPause = (): void => undefined;
  // With `logging.sql`, these queries would bury the app's own.
  const quiet = { ...LOG_SETTINGS.get(), level: "warning" } as const;
  const repeat = async (): Promise<void> => {
    for (;;) {
      isWoken = false;
      try {
        await LOG_SETTINGS.with(quiet, step);
        isFailing = false;
      } catch (error) {
        if (!isFailing) log.warn(`Cannot ${purpose}, and will keep trying: ${messageOf(error)}`);
        isFailing = true;
      }
      if (!isWoken) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, interval);
          endPause = () => resolve(clearTimeout(timer));
        });
      }
      if (isClosed) return;
    }
  };
  const ended = repeat();
  const wake = (): void => {
    isWoken = true;
    endPause();
  };
  return {
    wake,
    close() {
      isClosed = true;
      wake();
      return ended;
    },
  };
}
