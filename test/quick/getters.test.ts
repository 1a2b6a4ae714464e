import { beforeAll, expect, it, vi } from "vitest";
import { Decimal } from "../../dist/runtime/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";
import { tenantApp } from "../support/scoped-app.ts";

let app, classes;

beforeAll(async () => {
  app = await generatedApp({
    "plain Size": "side: Int = 3; get area() { return this.side * 1.5; }",
    Product: "name!: string; price!: Decimal; static constraints = { price: { scale: 2 } };",
    Line: "invoice!: BelongsTo<Invoice>; product?: Product; quantity!: Int;",
    Invoice: `name!: string; size?: Embedded<Size>; lines!: HasMany<Line>;
      get total(): Decimal {
        return Decimal.sum(this.lines.map((line) => Decimal.multiply(line.product!.price, line.quantity)));
      }
      get first() { return this.lines[0]?.product; }
      get isLarge() { return this.lines.length > 2; }
      get index(): Map<string, Line> { return new Map(); }`,
  });
  app.edit(
    "app/domain/Invoice.ts",
    "import type { Decimal,",
    'import { Decimal } from "sangreal";\nimport type {',
  );
  app.edit(
    "app/views/invoice/index.tsx",
    /<Column .*name="name" \/>/,
    `$&<Column of={Invoice} name="total" /><Column of={Invoice} name="first" />
    <Column of={Invoice} name="id" /><Column of={Invoice} name="size.area" />
    <Column of={Invoice} name="isLarge">{(invoice) => invoice.isLarge && "<large>"}</Column>`,
  );
  app.edit(
    "app/views/invoice/show.tsx",
    "</Details>",
    '<Detail record={invoice} name="total" />$&',
  );
  app.edit("app/i18n/messages_de.properties", /$/, "\ninvoice.total.label=Summe\n");
  classes = await app.load((config) => ({ ...config, logging: { sql: true } }));
});

async function addInvoices(count, lines) {
  const { Invoice, Line, Product } = classes;
  for (let n = 0; n < count; n += 1) {
    const invoice = await Invoice.create({ name: `Invoice ${n}`, size: {} });
    for (let line = 0; line < lines; line += 1) {
      const product = await Product.create({ name: "Tea", price: "0.10" });
      await Line.create({ invoice, product, quantity: 3 });
    }
  }
}

it("shows getters with the same few queries however many rows there are", async () => {
  const logged = vi.spyOn(console, "log").mockImplementation(() => {});
  const warned = vi.spyOn(console, "error").mockImplementation(() => {});
  const visit = async (path) => {
    logged.mockClear();
    const { body: text } = await client.get(path);
    return { text, queries: logged.mock.calls.filter(([line]) => line.startsWith("sql: select")) };
  };
  await classes.reset();
  await addInvoices(1, 1);
  const few = await visit("/invoice");
  await addInvoices(6, 15);
  const odd = await classes.Invoice.create({ name: "Odd" });
  await classes.Line.create({ invoice: odd, quantity: 1 });

  const many = await visit("/invoice");
  expect(few.queries.length).toBeGreaterThan(2);
  expect(many.queries).toHaveLength(few.queries.length);
  expect(many.text.match(/<td class="number" data-label="Total">4\.50</g)).toHaveLength(6);
  expect(many.text).toContain('<th scope="col" class="number">Total</th>');
  expect(many.text).toContain('<a href="/product/show/1">Tea</a>');
  expect(many.text.match(/&lt;large&gt;/g)).toHaveLength(6);
  expect(many.text).toContain('data-label="Size Area">4.5<');
  expect(many.text).toMatch(/data-label="Id">8</i);
  expect(many.text).toContain("Odd");
  expect(warned.mock.calls).toEqual([[expect.stringContaining("Invoice.total cannot be shown")]]);
  expect((await visit("/invoice/show/2?lang=de")).text).toContain("<dt>Summe</dt><dd>4,50</dd>");
  vi.restoreAllMocks();
});

it("keeps getters as columns and Decimal as an import when the class grows", async () => {
  await app.ok("add-property Invoice tax:Decimal?");
  await app.ok("generate-all Invoice");
  expect(app.read("app/views/invoice/index.tsx")).toContain('name="total"');
  await app.ok("compile");
});

it("totals only what the visitor may see", async () => {
  const scoped = await tenantApp({
    Product: `name!: string; reviews!: HasMany<Review>;
      get stars(): Int { return this.reviews.reduce((sum, { stars }) => sum + stars, 0); }`,
    Review: 'product!: Product; stars!: Int; company!: Company; static scopedBy = "company";',
  });
  await scoped.ok("generate-all Product");
  scoped.edit("app/views/product/index.tsx", "</Table>", '<Column of={Product} name="stars" />$&');
  const { Company, Product, Review, reset } = await scoped.load();
  await reset();
  const product = await Product.create({ name: "Tea" });
  const [tenant, rival] = [
    await Company.create({ name: "A" }),
    await Company.create({ name: "B" }),
  ];
  await Review.create({ product, stars: 2, company: tenant });
  await Review.create({ product, stars: 5, company: rival });
  await actAs({ tenant, permissions: ["product:*"] });
  expect((await client.get("/product")).body).toContain('data-label="Stars">2<');
});

it.for([
  ["add", ["0.1", 0.2], "0.3"],
  ["add", ["9007199254740993.10", 1n], "9007199254740994.10"],
  ["add", [1e-7, 1e21], "1000000000000000000000.0000001"],
  ["subtract", ["1.50", "1.5"], "0.00"],
  ["multiply", ["19.90", 2], "39.80"],
  ["multiply", ["-1.5", "0.0"], "0.00"],
  ["divide", [2, 3, 25], "0.6666666666666666666666667"],
  ["round", ["-1.005", 2], "-1.01"],
  ["round", ["-0.001", 2], "0.00"],
  ["sum", [[]], "0"],
  ["compare", ["9", "10.0"], -1],
])("Decimal.%s is exact (%#)", ([name, args, result]) => {
  expect(Decimal[name](...args)).toBe(result);
});

it("Decimal refuses what is not a number, and division by zero", () => {
  expect(() => Decimal.add("1,5", 1)).toThrow('"1,5" is not a decimal number');
  expect(() => Decimal.sum([null])).toThrow('"null" is not a decimal number');
  expect(() => Decimal.divide(1, "0.00", 2)).toThrow("divided by zero");
});
