import type { Id } from "sangreal";
import { client, jsonValues } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";
import { Review } from "../../app/domain/Review.js";
import { reviewFixture } from "../fixtures/Review.js";

const at = (id?: Id) => url({ controller: "review", id, api: true });
const editable = ["summary", "stars", "book"] as const;

describe("ReviewController JSON", () => {
  it("lists the records with their total", async () => {
    const { id } = await reviewFixture.create();
    const response = await client.json("GET", at());
    expect(response.json).toMatchObject({ items: [{ id }], total: 1, offset: 0 });
  });

  it("reads a record", async () => {
    const { id } = await reviewFixture.create();
    const saved = await Review.get(id);
    const response = await client.json("GET", at(id));
    expect(response.json).toMatchObject({ ...saved?.toJSON(), id });
  });

  it("answers 404 for an unknown id", async () => {
    expect((await client.json("GET", at(999999))).status).toBe(404);
  });

  it("creates a record", async () => {
    const review = await reviewFixture.build();
    const response = await client.json("POST", at(), jsonValues(review));
    const saved = await Review.findBy({});
    expect(response.status).toBe(201);
    expect(response.location).toBe(at(saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(review, editable));
  });

  it("names the field of invalid data", async () => {
    const values = jsonValues(await reviewFixture.build());
    const response = await client.json("POST", at(), { ...values, summary: "" });
    expect(response.status).toBe(422);
    expect(response.json.errors).toContainEqual(expect.objectContaining({ field: "summary" }));
    expect(await Review.count()).toBe(0);
  });

  it("updates a record", async () => {
    const review = await reviewFixture.create();
    const changes = jsonValues(await reviewFixture.build(), editable);
    expect((await client.json("PUT", at(review.id), changes)).status).toBe(200);
    expect(jsonValues(await Review.get(review.id), editable)).toEqual(changes);
  });

  it("refuses a stale version", async () => {
    const { id, version } = await reviewFixture.create();
    expect((await client.json("PATCH", at(id), { version: version - 1 })).status).toBe(409);
  });

  it("deletes a record", async () => {
    const { id } = await reviewFixture.create();
    expect((await client.json("DELETE", at(id))).status).toBe(204);
    expect(await Review.get(id)).toBeNull();
  });
});
