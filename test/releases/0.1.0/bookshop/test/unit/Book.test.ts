import { jsonValues } from "sangreal/testing";
import { describe, expect, it } from "vitest";
import { Book } from "../../app/domain/Book.js";
import { bookFixture } from "../fixtures/Book.js";

describe("Book", () => {
  it("is read back as it was saved", async () => {
    const book = await bookFixture.create();
    const saved = await Book.get(book.id);
    expect(jsonValues(book)).toMatchObject(jsonValues(saved));
  });

  it("title is required", async () => {
    expect(await bookFixture.errorsFor("title", null)).toContain("nullable");
  });

  it("title cannot be blank", async () => {
    expect(await bookFixture.errorsFor("title", " ")).toContain("blank");
  });

  it("title has at most 255 characters", async () => {
    expect(await bookFixture.errorsFor("title", "x".repeat(255))).not.toContain("maxSize.exceeded");
    expect(await bookFixture.errorsFor("title", "x".repeat(256))).toContain("maxSize.exceeded");
  });

  it("price is required", async () => {
    expect(await bookFixture.errorsFor("price", null)).toContain("nullable");
  });

  it("price is at least 0.00", async () => {
    expect(await bookFixture.errorsFor("price", "0.00")).not.toContain("min.notmet");
    expect(await bookFixture.errorsFor("price", "-0.01")).toContain("min.notmet");
  });

  it("price is rounded to 2 decimal places", async () => {
    const book = await bookFixture.build({ price: "1.504" });
    await book.validate();
    expect(book.price).toBe("1.50");
  });

  it("binding is required", async () => {
    expect(await bookFixture.errorsFor("binding", null)).toContain("nullable");
  });

  it("binding is one of its choices", async () => {
    expect(await bookFixture.errorsFor("binding", "download")).not.toContain("not.inList");
    expect(await bookFixture.errorsFor("binding", "unlisted")).toContain("not.inList");
  });

  it("inPrint is required", async () => {
    expect(await bookFixture.errorsFor("inPrint", null)).toContain("nullable");
  });

  it("cover is optional", async () => {
    expect(await bookFixture.errorsFor("cover", null)).not.toContain("nullable");
  });

  it("cover has at most 5242880 bytes", async () => {
    expect(await bookFixture.errorsFor("cover", new Uint8Array(5242880))).not.toContain(
      "maxSize.exceeded",
    );
    expect(await bookFixture.errorsFor("cover", new Uint8Array(5242881))).toContain(
      "maxSize.exceeded",
    );
  });

  it("author is required", async () => {
    expect(await bookFixture.errorsFor("author", null)).toContain("nullable");
  });

  it("blurb is optional", async () => {
    expect(await bookFixture.errorsFor("blurb", null)).not.toContain("nullable");
  });
});
