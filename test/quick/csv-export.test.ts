import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { quoted } from "../../dist/runtime/http/formats/csv-cells.js";
import { Folder } from "../support/app.ts";
import { exportSuite } from "../support/export-suite.ts";

describe("an export from a SQLite file", () => {
  exportSuite(() => `sqlite:${new Folder().path("shop.db")}`);
});

it("a cell is quoted as csv-stringify would quote it", () => {
  const text = fc.string({ unit: fc.constantFrom(...`a ä'",;|\t\r\n\\`) });
  const options = { record_delimiter: "\r\n", quoted_match: /[\r\n;\t]/ };
  fc.assert(
    fc.property(text, (cell) => {
      expect(`1,${quoted(cell)}\r\n`).toBe(stringify([["1", cell]], options));
    }),
    { seed: 1 },
  );
});
