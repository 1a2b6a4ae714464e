import { generatedApp } from "./app.ts";

/** Options for a command whose disk fails as test/support/disk-fault.mjs describes. */
export const fault = (spec) => ({
  env: {
    DISK_FAULT: spec,
    NODE_OPTIONS: `--import=${new URL("./disk-fault.mjs", import.meta.url)}`,
  },
});

/** An edited app whose classes have changed since it was generated, and the same app regenerated. */
export async function pendingChange() {
  const pending = (await generatedApp({ Race: "name!: string;" })).edit(
    "app/views/race/form.tsx",
    '"name"',
    '"name" label="Mine"',
  );
  const finished = pending.classes({ Race: "name!: string; open = true;", Lap: "" }).copy();
  await finished.ok("generate-all *");
  return { pending, finished };
}
