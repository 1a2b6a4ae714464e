import { client } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";

describe("the application", () => {
  it("reaches its database", async () => {
    expect((await client.get(url("/health"))).json).toEqual({ status: "ok" });
  });

  it("has a home page", async () => {
    const page = await client.get(url("/"));
    expect(page.status).toBeLessThan(400);
  });

  it("answers 404 for an unknown address", async () => {
    expect((await client.get(url("/no/such/page/here"))).status).toBe(404);
  });
});
