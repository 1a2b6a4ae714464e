import type { Id } from "sangreal";
import { client, formValues, jsonValues } from "sangreal/testing";
import { classLabel, labelOf, url } from "sangreal/views";
import { describe, expect, it } from "vitest";
import { AudioBook } from "../../app/domain/AudioBook.js";
import { audioBookFixture } from "../fixtures/AudioBook.js";

const at = (action: string, id?: Id) => url({ controller: "audioBook", action, id });
const editable = [
  "title",
  "price",
  "binding",
  "inPrint",
  "cover",
  "author",
  "blurb",
  "minutes",
] as const;

describe("AudioBookController pages", () => {
  it("index links to each record", async () => {
    const audioBook = await audioBookFixture.create();
    const page = await client.get(at("index"));
    expect(page.status).toBe(200);
    expect(page.links).toContain(at("show", audioBook.id));
  });

  it("index shows one page at a time", async () => {
    await audioBookFixture.create();
    await audioBookFixture.create();
    const [first, second] = await AudioBook.list();
    const page = await client.get(`${at("index")}?max=1&offset=1`);
    expect(page.links).toContain(at("show", second?.id));
    expect(page.links).not.toContain(at("show", first?.id));
  });

  it("show names the record", async () => {
    const { id } = await audioBookFixture.create();
    const [saved] = await AudioBook.findAllBy({ id });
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
    expect(page.controls).toContain("title");
    expect(page.controls).toContain("price");
    expect(page.controls).toContain("binding");
    expect(page.controls).toContain("author");
    expect(page.controls).toContain("minutes");
  });

  it("save stores the form and shows the new record", async () => {
    const audioBook = await audioBookFixture.build();
    const response = await client.post(at("save"), formValues(audioBook));
    const saved = await AudioBook.findBy({});
    expect(response.status).toBe(303);
    expect(response.location).toBe(at("show", saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(audioBook, editable));
    expect((await client.follow(response)).notice).toContain(classLabel(AudioBook));
  });

  it("save shows an invalid form again", async () => {
    const form = formValues(await audioBookFixture.build());
    const response = await client.post(at("save"), { ...form, title: "" });
    expect(response.status).toBe(422);
    expect(response.links).toContain(at("save"));
    expect(await AudioBook.count()).toBe(0);
  });

  it("edit offers a form for the record", async () => {
    const { id } = await audioBookFixture.create();
    const page = await client.get(at("edit", id));
    expect(page.links).toContain(at("update", id));
  });

  it("update stores the form and shows the record", async () => {
    const audioBook = await audioBookFixture.create();
    const changes = await audioBookFixture.build();
    const response = await client.post(at("update", audioBook.id), formValues(changes));
    const saved = await AudioBook.get(audioBook.id);
    expect(response.status).toBe(303);
    expect(response.location).toBe(at("show", audioBook.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(changes, editable));
  });

  it("update shows an invalid form again", async () => {
    const { id } = await audioBookFixture.create();
    const response = await client.post(at("update", id), { title: "" });
    expect(response.status).toBe(422);
    expect(response.links).toContain(at("update", id));
  });

  it("update refuses a form that someone else has overtaken", async () => {
    const { id, version } = await audioBookFixture.create();
    expect((await client.post(at("update", id), { version: version - 1 })).status).toBe(409);
  });

  it("download sends cover", async () => {
    const audioBook = await audioBookFixture.create();
    const response = await client.get(`${at("download", audioBook.id)}?property=cover`);
    expect(response.bytes).toEqual(audioBook.cover);
  });

  it("confirmDelete asks before anything is deleted", async () => {
    const { id } = await audioBookFixture.create();
    expect((await client.get(at("confirmDelete", id))).links).toContain(at("delete", id));
    expect((await client.get(at("delete", id))).status).toBe(405);
    expect(await AudioBook.count()).toBe(1);
  });

  it("delete removes the record and goes back to the list", async () => {
    const { id } = await audioBookFixture.create();
    const response = await client.post(at("delete", id));
    expect(response.location).toBe(at("index"));
    expect(await AudioBook.get(id)).toBeNull();
  });

  it("export sends the list as CSV", async () => {
    const { id } = await audioBookFixture.create();
    const response = await client.get(at("export"));
    expect(response.headers.get("content-type")).toContain("text/csv");
    expect(response.body.split("\r\n")[1]).toContain(String(id));
  });
});
