import type { Id } from "sangreal";
import { client, jsonValues } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";
import { Author } from "../../app/domain/Author.js";
import { authorFixture } from "../fixtures/Author.js";

const at = (id?: Id) => url({ controller: "author", id, api: true });
const editable = ["name", "born"] as const;

describe("AuthorController JSON", () => {
  it("lists the records with their total", async () => {
    const { id } = await authorFixture.create();
    const response = await client.json("GET", at());
    expect(response.json).toMatchObject({ items: [{ id }], total: 1, offset: 0 });
  });

  it("reads a record", async () => {
    const { id } = await authorFixture.create();
    const saved = await Author.get(id);
    const response = await client.json("GET", at(id));
    expect(response.json).toMatchObject({ ...saved?.toJSON(), id });
  });

  it("answers 404 for an unknown id", async () => {
    expect((await client.json("GET", at(999999))).status).toBe(404);
  });

  it("creates a record", async () => {
    const author = await authorFixture.build();
    const response = await client.json("POST", at(), jsonValues(author));
    const saved = await Author.findBy({});
    expect(response.status).toBe(201);
    expect(response.location).toBe(at(saved?.id));
    expect(jsonValues(saved, editable)).toEqual(jsonValues(author, editable));
  });

  it("names the field of invalid data", async () => {
    const values = jsonValues(await authorFixture.build());
    const response = await client.json("POST", at(), { ...values, name: "" });
    expect(response.status).toBe(422);
    expect(response.json.errors).toContainEqual(expect.objectContaining({ field: "name" }));
    expect(await Author.count()).toBe(0);
  });

  it("updates a record", async () => {
    const author = await authorFixture.create();
    const changes = jsonValues(await authorFixture.build(), editable);
    expect((await client.json("PUT", at(author.id), changes)).status).toBe(200);
    expect(jsonValues(await Author.get(author.id), editable)).toEqual(changes);
  });

  it("refuses a stale version", async () => {
    const { id, version } = await authorFixture.create();
    expect((await client.json("PATCH", at(id), { version: version - 1 })).status).toBe(409);
  });

  it("deletes a record", async () => {
    const { id } = await authorFixture.create();
    expect((await client.json("DELETE", at(id))).status).toBe(204);
    expect(await Author.get(id)).toBeNull();
  });
});
