import { client } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";

describe("ShelfController", () => {
  it("serves Shelf records", async () => {
    const response = await client.json("GET", url({ controller: "shelf", api: true }));
    expect(response.json).toMatchObject({ items: [], total: 0 });
  });
});
