import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { naturalName } from "../../dist/model/names.js";
import { client } from "../../dist/runtime/testing/index.js";
import { blankApp } from "../support/app.ts";

const PLAIN = `title!: string; author!: string; isbn?: string; pages!: Int;
  price!: Decimal; published?: LocalDate; inPrint = true;`;
const IN_FOLDERS = ["shop/sales/Category", "shop/sales/Person", "shop/stock/hiFi/DVD"];

let folder;
let app;
let linesOfBook;
beforeAll(async () => {
  folder = blankApp().classes({ Book: PLAIN });
  const before = folder.snapshot();
  await folder.ok("generate-all Book");
  linesOfBook = Object.entries(folder.snapshot())
    .filter(([file]) => !(file in before) && !/^(test|\.sangreal)\//.test(file))
    .reduce((sum, [, text]) => sum + text.split("\n").length - 1, 0);

  for (const path of IN_FOLDERS) {
    folder.write(
      `app/domain/${path}.ts`,
      `import { Domain } from "sangreal";
      export class ${path.split("/").at(-1)} extends Domain { name!: string; }`,
    );
  }
  await folder.ok("generate-all Category Person DVD");
  const add = (file, text) => folder.edit(`app/i18n/${file}.properties`, /^/, `${text}\n`);
  add("messages", "person.label=Member of Staff\nperson.plural=Staff");
  add("messages_de", "book.label=Buch\nbook.plural=Bücher\nperson.label=Kraft");
  add("messages_de", "layout.folder.sales=Verkauf");
  add("messages_es", "book.label=Autor");
  app = await folder.load();
});
beforeEach(() => app.reset());

const textsOf = (html, tag) =>
  [...html.matchAll(new RegExp(`<(?:${tag})\\b[^>]*>([^<]+)`, "g"))].map(([, text]) => text);

async function navigationAt(path) {
  const { body } = await client.get(path);
  return textsOf(/<nav id="navigation".*?<\/nav>/s.exec(body)[0], "a|summary").join(", ");
}

it("a plain class of seven fields generates under 316 lines, tests aside", () => {
  expect(linesOfBook).toBeGreaterThan(100);
  expect(linesOfBook).toBeLessThan(316);
});

it.each([
  ["isbn", "ISBN"],
  ["isbn13", "ISBN13"],
  ["coverUrl", "Cover URL"],
  ["imageUrls", "Image URLs"],
  ["customer_id", "Customer ID"],
  ["idle", "Idle"],
  ["line2", "Line2"],
  ["constructor", "Constructor"],
])("%s is labelled %s", (name, label) => {
  expect(naturalName(name)).toBe(label);
});

it.each([
  ["/book", "Books"],
  ["/category", "Categories"],
  ["/DVD", "DVDs"],
  ["/person", "Staff"],
  ["/book?lang=de", "Bücher"],
  ["/person?lang=de", "Kraft: Übersicht"],
  ["/book?lang=es", "Lista de Autor"],
])("the heading of %s is %s", async (path, heading) => {
  expect(textsOf((await client.get(path)).body, "h1")).toEqual([heading]);
});

describe("the navigation", () => {
  it("is grouped by folder, without the folders that all share", async () => {
    expect(await navigationAt("/")).toBe("Books, Sales, Categories, Staff, Stock / Hi Fi, DVDs");
  });

  it("is translated", async () => {
    expect(await navigationAt("/?lang=de")).toContain("Bücher, Verkauf, Category, Kraft");
  });

  it("is searched along with the records", async () => {
    const { body } = await client.get("/site-search?q=CATEG");
    expect(textsOf(body.split("<main")[1], "a")).toEqual(["Categories"]);
  });
});

it("the home page counts each class and leads to its form", async () => {
  await client.send("/category/save", { method: "POST", body: new URLSearchParams({ name: "A" }) });
  const { text, links } = await client.get("/");
  expect(text).toContain("Books No records");
  expect(text).toContain("Categories 1 record");
  expect(links).toContain("/category/create");
});

describe("/api/docs", () => {
  async function fetched(args) {
    const server = await folder.serve({}, args);
    try {
      const response = await server.fetch("/api/docs");
      return { status: response.status, body: await response.text() };
    } finally {
      await server.stop();
    }
  }

  it("shows the operations and schemas in development only", async () => {
    const { status, body } = await fetched();
    expect(status).toBe(200);
    expect(body).toContain("<code>/api/book/{id}</code>");
    expect(body).toContain('id="schema-Book.create"');
    expect((await fetched("test run-app --port 0")).status).toBe(404);
  });

  it("stays with an app that answers there itself", async () => {
    folder.edit("config/routes.ts", "mappings: {", '$& "/api/docs": { redirect: "/" },');
    expect((await fetched()).status).toBe(302);
  });
});
