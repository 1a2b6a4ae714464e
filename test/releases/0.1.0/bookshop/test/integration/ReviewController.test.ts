import type { Id } from "sangreal";
import { client, formValues, jsonValues } from "sangreal/testing";
import { classLabel, labelOf, url } from "sangreal/views";
import { describe, expect, it } from "vitest";
import { Review } from "../../app/domain/Review.js";
import { reviewFixture } from "../fixtures/Review.js";

const at = (action: string, id?: Id) => url({ controller: "review", action, id });
const editable = ["summary", "stars", "book"] as const;

describe("ReviewController pages", () => {
  it("index links to each record", async () => {
    const review = await reviewFixture.create();
    const page = await client.get(at("index"));
    expect(page.status).toBe(200);
    expect(page.links).toContain(at("show", review.id));
  });

  it("index shows one page at a time", async () => {
    await reviewFixture.create();
    await reviewFixture.create();
    const [first, second] = await Review.list();
    const page = await client.get(`${at("index")}?max=1&offset=1`);
    expect(page.links).toContain(at("show", second?.id));
    expect(page.links).not.toContain(at("show", first?.id));
  });

  it("show names the record", async () => {
    const { id } = await reviewFixture.create();
    const [saved] = await Review.findAllBy({ id });
    const page = await client.get(at("show", id));
    expect(page.status).toBe(200);
    expect(page.text).toContain(saved && labelOf(saved));
  });

  it("show answers 404 for an unknown id", async () => {
    expect((await client.get(at("show", 999999))).status).toBe(404);
  });

  it("create offers the form", async () => {
    const page = await client.get(at("create"));
    expect(page.links).toContain(at("save"));
    expect(page.controls).toContain("summary");
    expect(page.controls).toContain("stars");
    expect(page.controls).toContain("book");
  });

  it("save stores the form and shows the new record", async () => {
    const review = await reviewFixture.build();
    const response = await client.post(at("save"), formValues(review));
    const saved = await Review.findBy({});
    expect(response.status).toBe(303);
    expect(response.location).toBe(at("show", saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(review, editable));
    expect((await client.follow(response)).notice).toContain(classLabel(Review));
  });

  it("save shows an invalid form again", async () => {
    const form = formValues(await reviewFixture.build());
    const response = await client.post(at("save"), { ...form, summary: "" });
    expect(response.status).toBe(422);
    expect(response.links).toContain(at("save"));
    expect(await Review.count()).toBe(0);
  });

  it("edit offers a form for the record", async () => {
    const { id } = await reviewFixture.create();
    const page = await client.get(at("edit", id));
    expect(page.links).toContain(at("update", id));
  });

  it("update stores the form and shows the record", async () => {
    const review = await reviewFixture.create();
    const changes = await reviewFixture.build();
    const response = await client.post(at("update", review.id), formValues(changes));
    const saved = await Review.get(review.id);
    expect(response.status).toBe(303);
    expect(response.location).toBe(at("show", review.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(changes, editable));
  });

  it("update shows an invalid form again", async () => {
    const { id } = await reviewFixture.create();
    const response = await client.post(at("update", id), { summary: "" });
    expect(response.status).toBe(422);
    expect(response.links).toContain(at("update", id));
  });

  it("update refuses a form that someone else has overtaken", async () => {
    const { id, version } = await reviewFixture.create();
    expect((await client.post(at("update", id), { version: version - 1 })).status).toBe(409);
  });

  it("confirmDelete asks before anything is deleted", async () => {
    const { id } = await reviewFixture.create();
    expect((await client.get(at("confirmDelete", id))).links).toContain(at("delete", id));
    expect((await client.get(at("delete", id))).status).toBe(405);
    expect(await Review.count()).toBe(1);
  });

  it("delete removes the record and goes back to the list", async () => {
    const { id } = await reviewFixture.create();
    const response = await client.post(at("delete", id));
    expect(response.location).toBe(at("index"));
    expect(await Review.get(id)).toBeNull();
  });

  it("export sends the list as CSV", async () => {
    const { id } = await reviewFixture.create();
    const response = await client.get(at("export"));
    expect(response.headers.get("content-type")).toContain("text/csv");
    expect(response.body.split("\r\n")[1]).toContain(String(id));
  });
});
