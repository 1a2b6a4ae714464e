import { it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { randomModel } from "../support/random-model.ts";

// MODEL_SEEDS=1-300 tries more.
const [first, last = first] = (process.env.MODEL_SEEDS ?? "1-3").split("-").map(Number);

it.concurrent.for(Array.from({ length: last - first + 1 }, (_, index) => first + index))(
  "random model %i generates, type-checks and passes its tests",
  async (seed, { expect }) => {
    const app = await generatedApp(randomModel(seed));
    await app.ok("compile");
    expect((await app.ok("test-app")).stdout).toMatch(/Tests +\d+ passed/);
    app.remove(".");
  },
);
