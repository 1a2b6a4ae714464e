import { beforeAll, expect, it } from "vitest";
import { fault, pendingChange } from "../support/pending-change.ts";

let pending, finished;
beforeAll(async () => {
  ({ pending, finished } = await pendingChange());
});

it.each(["writeFileSync:3", "renameSync:4", "renameSync:16", "renameSync:22"])(
  "a kill at %s is undone by the next command",
  async (moment) => {
    const app = pending.copy();
    expect((await app.run("generate-all *", fault(`kill:${moment}`))).code).toBe("SIGKILL");
    const [before, after] = [pending.snapshot(), finished.snapshot()];
    for (const [file, text] of Object.entries(app.snapshot()))
      expect([before[file], after[file]]).toContain(text);
    await app.ok("generate-all * --dry-run");
    expect(app.snapshot()).toEqual(before);
    await app.ok("generate-all *");
    expect(app.snapshot()).toEqual(after);
  },
);
