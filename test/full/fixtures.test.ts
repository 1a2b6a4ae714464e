import { expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

it("generated tests pass with a validator on a reference, and a property that the controller sets", async () => {
  const app = await generatedApp({
    Kind: "code!: string; static constraints = { code: { unique: true } };",
    Fee: 'kind!: Kind; amount!: Int; state!: "draft" | "in-force";',
    Charge: `fee!: Fee; large!: Fee;
      static constraints = {
        large: { validator: (fee: Fee) => fee.amount > 100 && fee.state === "in-force" },
      };`,
    Payment: `fee!: Fee;
      static constraints = { fee: { validator: (fee: Fee) => fee.kind.code === "CHARGE" } };`,
    Note: "text!: string; kind!: Kind; static constraints = { kind: { bindable: false } };",
  });
  app.edit(
    "app/controllers/NoteController.ts",
    "await this.bind(Note.build());",
    '$&\n    note.kind = await Kind.findOrSaveBy({ code: "NOTE" });',
  );
  app.edit(
    "app/controllers/NoteController.ts",
    "import { Note }",
    'import { Kind } from "../domain/Kind.js";\n$&',
  );
  expect(app.read("test/fixtures/Payment.ts").match(/code: "\w+"/g)).toEqual(['code: "CHARGE"']);
  await app.ok("compile");
  expect((await app.ok("test-app Charge Payment Note")).stdout).toMatch(/Tests +\d+ passed/);
});
