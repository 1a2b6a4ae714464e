import { markTrouble } from "./trouble.js";

/** Lets a few at a time go ahead, and the others in the order of their coming. */
export class Turns {
  private readonly waiting = new Set<() => void>();

  constructor(
    private free: number,
    private readonly maxWaitMs?: number,
  ) {}

  /** Gives the function that ends the turn. */
  async take(): Promise<() => void> {
    if (this.free > 0) this.free -= 1;
    else await this.wait();
    return () => {
      const [next] = this.waiting;
      if (next) next();
      else this.free += 1;
    };
  }

  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    const end = await this.take();
    try {
      return await work();
    } finally {
      end();
    }
  }

  private wait(): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.waiting.delete(go);
        reject(markTrouble(new Error("Too many slow queries are running."), "unavailable"));
      };
      const timer = this.maxWaitMs === undefined ? undefined : setTimeout(giveUp, this.maxWaitMs);
      const go = (): void => {
        this.waiting.delete(go);
        clearTimeout(timer);
        resolve();
      };
      this.waiting.add(go);
    });
  }
}

/** How long a query waits behind slow ones before its request is refused. */
export const MAX_WAIT_FOR_TURN = 30_000;
