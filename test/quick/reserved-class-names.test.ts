import { expect, it } from "vitest";
import { blankApp } from "../support/app.ts";

it("a class that Windows reserves is refused, unless it already has generated files", async () => {
  const app = blankApp().classes({ Aux: "name!: string;" });
  const before = app.snapshot();
  await expect(app.ok("generate-all Aux")).rejects.toThrow(
    /app\/domain\/Aux\.ts:3.*Windows allows no file or folder named Aux/,
  );
  expect(app.snapshot()).toEqual(before);

  const files = { "app/services/AuxService.ts": { generator: "service", lines: ["// Old.", ""] } };
  app.write("app/services/AuxService.ts", "// Old.\n");
  app.write(".sangreal/generated/Aux.json", JSON.stringify({ version: 1, files }));
  await app.ok("generate-all Aux");
  expect(app.has("app/views/aux/index.tsx")).toBe(true);
});
