import { jsonValues } from "sangreal/testing";
import { describe, expect, it } from "vitest";
import { Review } from "../../app/domain/Review.js";
import { reviewFixture } from "../fixtures/Review.js";

describe("Review", () => {
  it("is read back as it was saved", async () => {
    const review = await reviewFixture.create();
    const saved = await Review.get(review.id);
    expect(jsonValues(review)).toMatchObject(jsonValues(saved));
  });

  it("summary is required", async () => {
    expect(await reviewFixture.errorsFor("summary", null)).toContain("nullable");
  });

  it("summary cannot be blank", async () => {
    expect(await reviewFixture.errorsFor("summary", " ")).toContain("blank");
  });

  it("summary has at most 255 characters", async () => {
    expect(await reviewFixture.errorsFor("summary", "x".repeat(255))).not.toContain(
      "maxSize.exceeded",
    );
    expect(await reviewFixture.errorsFor("summary", "x".repeat(256))).toContain("maxSize.exceeded");
  });

  it("stars is required", async () => {
    expect(await reviewFixture.errorsFor("stars", null)).toContain("nullable");
  });

  it("stars is from 1 to 5", async () => {
    expect(await reviewFixture.errorsFor("stars", 1)).not.toContain("range.toosmall");
    expect(await reviewFixture.errorsFor("stars", 0)).toContain("range.toosmall");
    expect(await reviewFixture.errorsFor("stars", 5)).not.toContain("range.toobig");
    expect(await reviewFixture.errorsFor("stars", 6)).toContain("range.toobig");
  });

  it("book is required", async () => {
    expect(await reviewFixture.errorsFor("book", null)).toContain("nullable");
  });
});
