import { defineConfig } from "vitest/config";

const shared = {
  globalSetup: "test/support/scratch.ts",
  testTimeout: 180_000,
  hookTimeout: 300_000,
  // The built package and the apps under test are loaded by Node itself, as they are for a user.
  server: { deps: { external: [/\/dist\//, /\.mjs$/] } },
};

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "quick", include: ["test/quick/**/*.test.ts"] } },
      { test: { ...shared, name: "full", include: ["test/full/**/*.test.ts"] } },
    ],
  },
});
