import { afterAll, beforeAll, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { SHOP } from "../support/shop-model.ts";

let app, server, browser;
beforeAll(async () => {
  app = await generatedApp(SHOP);
  [server, browser] = await Promise.all([app.serve(), launchBrowser()]);
  for (let n = 1; n <= 101; n += 1) {
    const body = new URLSearchParams({ name: `Maker ${n}` });
    await server.fetch("/maker/save", { method: "POST", body });
  }
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const products = async () => (await (await server.fetch("/api/product")).json()).items;

async function open(path, options) {
  const page = await browser.newPage({ baseURL: server.address, locale: "en-US", ...options });
  await page.goto(path);
  return page;
}

async function save(page) {
  await page.locator("form.form .primary").click();
  await page.waitForURL(/show/);
  return (await products()).find(({ id }) => page.url().endsWith(`/${id}`));
}

it("a combobox is worked by keyboard, and a comma is read by the page's language", async () => {
  const page = await open("/product/create?lang=de");
  await page.locator("[name=name]").fill("Tea");
  await page.locator("[name=price]").pressSequentially("1,24");
  const box = page.getByRole("combobox", { name: "Maker" });
  await box.press("Enter");
  await box.pressSequentially("maker 10");
  await page.getByRole("option", { name: "Maker 101" }).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await box.press("ArrowDown");
  await box.press("Enter");
  await box.pressSequentially("x");
  await box.press("Escape");
  expect([await box.inputValue(), await products()]).toEqual(["Maker 100", []]);
  expect(await save(page)).toMatchObject({ maker: { id: 100 }, price: "1.24" });
});

it("a list's filter is a combobox", async () => {
  const page = await open("/product");
  await page.locator(".filters summary").click();
  await page.getByRole("combobox", { name: "Maker" }).fill("maker 77");
  await page.getByRole("option", { name: "Maker 77" }).click();
  expect(await page.locator("[name=maker]").inputValue()).toBe("77");
});

it.each([true, false])(
  "a new row has a picker and holds its file (scripts: %s)",
  async (javaScriptEnabled) => {
    const page = await open("/basket/create", { javaScriptEnabled });
    await page.locator("[name=name]").fill("Weekly");
    await page.getByRole("button", { name: /Line/ }).click();
    const row = page.locator(".inline-rows > ol > li").last();
    // Larger than a body may be without uploads.
    const buffer = Buffer.alloc(1_500_000, 7);
    await row
      .locator("[type=file]")
      .setInputFiles({ name: "a.bin", mimeType: "text/plain", buffer });
    if (javaScriptEnabled) {
      await page.keyboard.type("maker 77");
      await row.getByRole("option", { name: "Maker 77" }).waitFor();
      await page.keyboard.press("Enter");
    } else {
      await row.getByLabel("Find Maker").fill("maker 77");
      await row.getByRole("button", { name: "Search" }).click();
      await row.locator("select").selectOption("77");
    }
    await page.locator("form.form .primary").click();
    await page.waitForURL(/show/);
    const line = (await (await server.fetch("/api/line?sort=id&order=desc")).json()).items[0];
    const scan = await server.fetch(`/line/download/${line.id}?property=scan`);
    expect([line.maker.id, (await scan.arrayBuffer()).byteLength]).toEqual([77, buffer.length]);
  },
);

it("without scripts, Enter in the search box does not save, and a search keeps the file", async () => {
  const page = await open("/product/create", { javaScriptEnabled: false });
  const before = await products();
  await page.locator("[name=name]").fill("Coffee");
  const file = { name: "cup.gif", mimeType: "image/gif", buffer: Buffer.from("GIF89a cup") };
  await page.locator("[name=photo]").setInputFiles(file);
  await page.getByLabel("Find Maker").fill("maker 77");
  await page.keyboard.press("Enter");
  await page.locator(".picker-search .button").click();
  await page.locator("[name=maker]").selectOption("77");
  expect(await products()).toEqual(before);
  expect(await save(page)).toMatchObject({ maker: { id: 77 }, photoName: "cup.gif" });
});

it("the generated code and tests of a class with a limited upload pass", async () => {
  await app.check();
  await app.ok("test-app Product Basket");
});
