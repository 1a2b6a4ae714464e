import { errorsOn, jsonValues } from "sangreal/testing";
import { describe, expect, it } from "vitest";
import { Author } from "../../app/domain/Author.js";
import { authorFixture } from "../fixtures/Author.js";

describe("Author", () => {
  it("is read back as it was saved", async () => {
    const author = await authorFixture.create();
    const saved = await Author.get(author.id);
    expect(jsonValues(author)).toMatchObject(jsonValues(saved));
  });

  it("name is required", async () => {
    expect(await authorFixture.errorsFor("name", null)).toContain("nullable");
  });

  it("name cannot be blank", async () => {
    expect(await authorFixture.errorsFor("name", " ")).toContain("blank");
  });

  it("name has at most 60 characters", async () => {
    expect(await authorFixture.errorsFor("name", "x".repeat(60))).not.toContain("maxSize.exceeded");
    expect(await authorFixture.errorsFor("name", "x".repeat(61))).toContain("maxSize.exceeded");
  });

  it("name is unique", async () => {
    const first = await authorFixture.create();
    const second = await authorFixture.build({ name: first.name });
    expect(await errorsOn(second, "name")).toContain("unique");
  });

  it("born is optional", async () => {
    expect(await authorFixture.errorsFor("born", null)).not.toContain("nullable");
  });
});
