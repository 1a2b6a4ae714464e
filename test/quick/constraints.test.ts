import { beforeAll, expect, it } from "vitest";
import { blankApp } from "../support/app.ts";

/** A type, its constraints, and for some values the codes that they give. */
const CASES = [
  [
    "string",
    "",
    [undefined, "nullable"],
    ["", "blank"],
    ["\t ", "blank"],
    ["x".repeat(255)],
    ["x".repeat(256), "maxSize.exceeded"],
  ],
  ["string", "blank: true, minSize: 3", [""], ["ab", "minSize.notmet"]],
  ["string", "nullable: true", [null]],
  ["string", "size: [2, 3]", ["a", "size.toosmall"], ["😀😀😀"], ["abcd", "size.toobig"]],
  [
    "string",
    "matches: /a|b/m, maxSize: 2",
    ["b"],
    ["ab", "matches.invalid"],
    ["a\nb", "matches.invalid", "maxSize.exceeded"],
  ],
  [
    "string",
    'inList: ["a"], notEqual: "b"',
    ["a"],
    ["A", "not.inList"],
    ["b", "not.inList", "notEqual"],
  ],
  [
    "string",
    "email: true",
    ["o'neil+x@bücher.example"],
    ["a@localhost", "email.invalid"],
    ["a..b@example.com", "email.invalid"],
  ],
  [
    "string",
    "url: true",
    ["https://example.com/?a=1"],
    ["javascript:alert(1)", "url.invalid"],
    ["http://intranet", "url.invalid"],
  ],
  ["string", "url: /intranet/", ["http://intranet:8080/"]],
  ["string", "url: false", ["anything"]],
  [
    "string",
    "creditCard: true",
    ["4111 1111 1111 1111"],
    ["4111111111111112", "creditCard.invalid"],
  ],
  ["number", "range: [1, 5]", [5], [5.9, "range.toobig"], [0.9, "range.toosmall"]],
  [
    "Decimal",
    'min: "0.1", max: 1, scale: 2',
    ["0.095"],
    ["0.094", "min.notmet"],
    ["1.005", "max.exceeded"],
    ["one", "typeMismatch"],
  ],
  ["bigint", "max: 9007199254740992n", [9007199254740992n], [9007199254740993n, "max.exceeded"]],
  [
    "Date",
    "min: new Date()",
    [new Date("2999-01-01")],
    [new Date(0), "min.notmet"],
    [new Date(Number.NaN), "typeMismatch"],
  ],
  ["string[]", "size: [1, 2]", [[], "size.toosmall"], [["a"]]],
  [
    "Int",
    'validator: (n: number) => [true, false, "odd", ["far", 3]][n]',
    [0],
    [1, "validator.invalid"],
    [2, "odd"],
    [3, "far"],
    [4],
  ],
  [
    "Int",
    'validator: async (_: number, __: object, errors: any) => errors.rejectValue("value", "own")',
    [0, "own"],
  ],
];

let app;
beforeAll(async () => {
  const bodies = CASES.map(([type, rules], index) => [
    `Case${index}`,
    `value!: ${type}; static constraints = { value: { ${rules} } };`,
  ]);
  app = await blankApp().classes(Object.fromEntries(bodies)).load();
  await app.reset();
});

it.each(CASES.map(([type, rules, ...values], index) => ({ type, rules, values, index })))(
  "$type { $rules }",
  async ({ values, index }) => {
    for (const [value, ...codes] of values) {
      const record = app[`Case${index}`].build({ value });
      expect(
        (await record.validate()).map(({ code }) => code),
        String(value),
      ).toEqual(codes);
      if (codes.length > 0)
        await expect(record.save()).rejects.toMatchObject({ name: "ValidationError" });
    }
  },
);
