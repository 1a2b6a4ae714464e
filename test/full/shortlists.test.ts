import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { blankApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";

const CLASSES = {
  Shop: "name!: string;",
  Seat: `hall!: Int; place!: Int; name!: string;
    static mapping = { id: { composite: ["hall", "place"] } };`,
  Ticket: `code!: string; shop?: Shop; seat?: Seat;
    static mapping = { code: { index: true } };`,
};
/** Enough for a sort by a reference to start from its targets. */
const ROWS = 1100;
const numbers = (count) => Array.from({ length: count }, (_, n) => n + 1);

describe.each(["sqlite", "postgres"])("a page on %s", (kind) => {
  let server, url, app;
  beforeAll(async () => {
    server = await SERVERS[kind]();
    url = await server.create();
    const environments = { test: { dataSource: { url } } };
    app = await blankApp()
      .classes(CLASSES)
      .load((config) => ({ ...config, environments }));
    await app.reset();
    const tickets = numbers(ROWS).map((id) => `(${id}, 'T', 1, 1, 1)`);
    await query(
      url,
      "insert into shop (id, name) values (1, 'Corner')",
      "insert into seat (hall, place, name) values (1, 1, 'Box')",
      `insert into ticket (id, code, shop_id, seat_hall, seat_place) values ${tickets.join()}`,
    );
  });
  afterAll(() => server.close());

  const firstIds = async (options) =>
    (await app.Ticket.list({ max: 2, ...options })).map(({ id }) => id);

  it("takes as long a list of values with an index as without", async () => {
    const where = { id: { inList: numbers(30_000) } };
    expect(await firstIds({ where, sort: "code" })).toEqual([1, 2]);
  });

  it("has a row whose composite reference is half empty", async () => {
    await query(url, "update ticket set seat_place = null where id = 7");
    expect(await firstIds({ sort: "seat" })).toEqual([7, 1]);
  });

  if (kind === "postgres")
    it("has a row whose target is missing under a foreign key that is not validated", async () => {
      await query(
        url,
        "alter table ticket drop constraint fk__ticket__shop_id",
        "update ticket set shop_id = 99 where id = 8",
        "alter table ticket add foreign key (shop_id) references shop not valid",
      );
      expect(await firstIds({ sort: "shop" })).toEqual([8, 1]);
    });
});
