import type { Id } from "sangreal";
import { client, jsonValues } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";
import { AudioBook } from "../../app/domain/AudioBook.js";
import { audioBookFixture } from "../fixtures/AudioBook.js";

const at = (id?: Id) => url({ controller: "audioBook", id, api: true });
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

describe("AudioBookController JSON", () => {
  it("lists the records with their total", async () => {
    const { id } = await audioBookFixture.create();
    const response = await client.json("GET", at());
    expect(response.json).toMatchObject({ items: [{ id }], total: 1, offset: 0 });
  });

  it("reads a record", async () => {
    const { id } = await audioBookFixture.create();
    const saved = await AudioBook.get(id);
    const response = await client.json("GET", at(id));
    expect(response.json).toMatchObject({ ...saved?.toJSON(), id });
  });

  it("answers 404 for an unknown id", async () => {
    expect((await client.json("GET", at(999999))).status).toBe(404);
  });

  it("creates a record", async () => {
    const audioBook = await audioBookFixture.build();
    const response = await client.json("POST", at(), jsonValues(audioBook));
    const saved = await AudioBook.findBy({});
    expect(response.status).toBe(201);
    expect(response.location).toBe(at(saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(audioBook, editable));
  });

  it("names the field of invalid data", async () => {
    const values = jsonValues(await audioBookFixture.build());
    const response = await client.json("POST", at(), { ...values, title: "" });
    expect(response.status).toBe(422);
    expect(response.json.errors).toContainEqual(expect.objectContaining({ field: "title" }));
    expect(await AudioBook.count()).toBe(0);
  });

  it("updates a record", async () => {
    const audioBook = await audioBookFixture.create();
    const changes = jsonValues(await audioBookFixture.build(), editable);
    expect((await client.json("PUT", at(audioBook.id), changes)).status).toBe(200);
    expect(jsonValues(await AudioBook.get(audioBook.id), editable)).toEqual(changes);
  });

  it("refuses a stale version", async () => {
    const { id, version } = await audioBookFixture.create();
    expect((await client.json("PATCH", at(id), { version: version - 1 })).status).toBe(409);
  });

  it("deletes a record", async () => {
    const { id } = await audioBookFixture.create();
    expect((await client.json("DELETE", at(id))).status).toBe(204);
    expect(await AudioBook.get(id)).toBeNull();
  });
});
