import { jsonValues } from "sangreal/testing";
import { describe, expect, it } from "vitest";
import { AudioBook } from "../../app/domain/AudioBook.js";
import { audioBookFixture } from "../fixtures/AudioBook.js";

describe("AudioBook", () => {
  it("is read back as it was saved", async () => {
    const audioBook = await audioBookFixture.create();
    const saved = await AudioBook.get(audioBook.id);
    expect(jsonValues(audioBook)).toMatchObject(jsonValues(saved));
  });

  it("title is required", async () => {
    expect(await audioBookFixture.errorsFor("title", null)).toContain("nullable");
  });

  it("title cannot be blank", async () => {
    expect(await audioBookFixture.errorsFor("title", " ")).toContain("blank");
  });

  it("title has at most 255 characters", async () => {
    expect(await audioBookFixture.errorsFor("title", "x".repeat(255))).not.toContain(
      "maxSize.exceeded",
    );
    expect(await audioBookFixture.errorsFor("title", "x".repeat(256))).toContain(
      "maxSize.exceeded",
    );
  });

  it("price is required", async () => {
    expect(await audioBookFixture.errorsFor("price", null)).toContain("nullable");
  });

  it("price is at least 0.00", async () => {
    expect(await audioBookFixture.errorsFor("price", "0.00")).not.toContain("min.notmet");
    expect(await audioBookFixture.errorsFor("price", "-0.01")).toContain("min.notmet");
  });

  it("price is rounded to 2 decimal places", async () => {
    const audioBook = await audioBookFixture.build({ price: "1.504" });
    await audioBook.validate();
    expect(audioBook.price).toBe("1.50");
  });

  it("binding is required", async () => {
    expect(await audioBookFixture.errorsFor("binding", null)).toContain("nullable");
  });

  it("binding is one of its choices", async () => {
    expect(await audioBookFixture.errorsFor("binding", "download")).not.toContain("not.inList");
    expect(await audioBookFixture.errorsFor("binding", "unlisted")).toContain("not.inList");
  });

  it("inPrint is required", async () => {
    expect(await audioBookFixture.errorsFor("inPrint", null)).toContain("nullable");
  });

  it("cover is optional", async () => {
    expect(await audioBookFixture.errorsFor("cover", null)).not.toContain("nullable");
  });

  it("cover has at most 5242880 bytes", async () => {
    expect(await audioBookFixture.errorsFor("cover", new Uint8Array(5242880))).not.toContain(
      "maxSize.exceeded",
    );
    expect(await audioBookFixture.errorsFor("cover", new Uint8Array(5242881))).toContain(
      "maxSize.exceeded",
    );
  });

  it("author is required", async () => {
    expect(await audioBookFixture.errorsFor("author", null)).toContain("nullable");
  });

  it("blurb is optional", async () => {
    expect(await audioBookFixture.errorsFor("blurb", null)).not.toContain("nullable");
  });

  it("minutes is required", async () => {
    expect(await audioBookFixture.errorsFor("minutes", null)).toContain("nullable");
  });
});
