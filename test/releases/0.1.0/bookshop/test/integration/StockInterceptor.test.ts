import { client } from "sangreal/testing";
import { url } from "sangreal/web";
import { describe, expect, it } from "vitest";

describe("StockInterceptor", () => {
  it("names the action", async () => {
    const response = await client.get(url("/api/book"));
    expect(response.headers.get("x-stock-action")).toBe("index");
  });
});
