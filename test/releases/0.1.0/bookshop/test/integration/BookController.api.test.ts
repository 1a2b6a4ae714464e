import type { Id } from "sangreal";
import { client, jsonValues } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";
import { Book } from "../../app/domain/Book.js";
import { bookFixture } from "../fixtures/Book.js";

const at = (id?: Id) => url({ controller: "book", id, api: true });
const editable = ["title", "price", "binding", "inPrint", "cover", "author", "blurb"] as const;

describe("BookController JSON", () => {
  it("lists the records with their total", async () => {
    const { id } = await bookFixture.create();
    const response = await client.json("GET", at());
    expect(response.json).toMatchObject({ items: [{ id }], total: 1, offset: 0 });
  });

  it("reads a record", async () => {
    const { id } = await bookFixture.create();
    const saved = await Book.get(id);
    const response = await client.json("GET", at(id));
    expect(response.json).toMatchObject({ ...saved?.toJSON(), id });
  });

  it("answers 404 for an unknown id", async () => {
    expect((await client.json("GET", at(999999))).status).toBe(404);
  });

  it("creates a record", async () => {
    const book = await bookFixture.build();
    const response = await client.json("POST", at(), jsonValues(book));
    const saved = await Book.findBy({});
    expect(response.status).toBe(201);
    expect(response.location).toBe(at(saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(book, editable));
  });

  it("names the field of invalid data", async () => {
    const values = jsonValues(await bookFixture.build());
    const response = await client.json("POST", at(), { ...values, title: "" });
    expect(response.status).toBe(422);
    expect(response.json.errors).toContainEqual(expect.objectContaining({ field: "title" }));
    expect(await Book.count()).toBe(0);
  });

  it("updates a record", async () => {
    const book = await bookFixture.create();
    const changes = jsonValues(await bookFixture.build(), editable);
    expect((await client.json("PUT", at(book.id), changes)).status).toBe(200);
    expect(jsonValues(await Book.get(book.id), editable)).toEqual(changes);
  });

  it("refuses a stale version", async () => {
    const { id, version } = await bookFixture.create();
    expect((await client.json("PATCH", at(id), { version: version - 1 })).status).toBe(409);
  });

  it("deletes a record", async () => {
    const { id } = await bookFixture.create();
    expect((await client.json("DELETE", at(id))).status).toBe(204);
    expect(await Book.get(id)).toBeNull();
  });
});
