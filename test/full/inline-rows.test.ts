import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { SERVERS } from "../support/databases.ts";
import { INLINE } from "../support/inline-model.ts";
import { inlineSuite } from "../support/inline-suite.ts";

let folder;
beforeAll(async () => {
  folder = await generatedApp(INLINE);
});

describe.each(["postgres", "mysql"])("on %s", (kind) => {
  const app = {};
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
    const environments = { test: { dataSource: { url: await server.create() } } };
    Object.assign(app, await folder.load((config) => ({ ...config, environments })));
  });
  afterAll(() => server.close());
  inlineSuite(app);
});

it("the generated code compiles, and its tests pass", async () => {
  expect(folder.has("test/integration/InvoiceController.rows.test.ts")).toBe(true);
  await folder.check();
  await folder.ok("test-app");
});

it.each([true, false])(
  "rows are edited in a browser (JavaScript: %s)",
  async (javaScriptEnabled) => {
    const server = await folder.copy().serve();
    onTestFinished(() => server.stop());
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const headers = { "content-type": "application/json" };
    for (const name of ["Nut", "Bolt"])
      await server.fetch("/api/product", {
        method: "POST",
        headers,
        body: JSON.stringify({ name }),
      });
    const page = await browser.newPage({ javaScriptEnabled });
    const row = (place) => page.locator(".inline-rows > ol > li").nth(place);
    const quantities = async () =>
      (await (await server.fetch("/api/invoice/1")).json()).lines.map(({ quantity }) => quantity);

    await page.goto(`${server.address}/invoice/create`);
    await page.getByLabel("Title").fill("March");
    for (const place of [0, 1]) {
      await page.getByRole("button", { name: "Add Line" }).click();
      await row(place).getByLabel("Product").selectOption({ label: "Nut" });
      await row(place)
        .getByLabel("Quantity")
        .fill(String(place + 1));
    }
    await row(1).getByRole("button", { name: "Move up" }).click();
    await row(0).getByLabel("Quantity").press("Enter");
    await page.getByRole("link", { name: /Lines, row 2: Product/ }).waitFor();
    if (javaScriptEnabled) expect(await accessibilityFaults(page)).toEqual([]);
    await row(1).getByLabel("Product").selectOption({ label: "Bolt" });
    await page.getByRole("button", { name: "Create" }).click();
    await page.waitForURL(/show/);
    expect(await quantities()).toEqual([2, 1]);

    await page.goto(`${server.address}/invoice/edit/1`);
    await row(0).getByLabel("Remove").check();
    await page.getByRole("button", { name: "Add Line" }).click();
    await row(2).getByRole("button", { name: "Remove" }).click();
    await row(1).getByLabel("Quantity").press("Enter");
    await page.waitForURL(/show/);
    expect(await quantities()).toEqual([1]);
  },
);

it("a new row's reference to a large table is a combobox", async () => {
  const server = await folder.copy().serve();
  onTestFinished(() => server.stop());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const headers = { "content-type": "application/json" };
  for (let number = 1; number <= 101; number += 1) {
    const body = JSON.stringify({ name: `Part ${number}` });
    await server.fetch("/api/product", { method: "POST", headers, body });
  }
  const page = await browser.newPage();
  await page.goto(`${server.address}/invoice/create`);
  await page.getByLabel("Title").fill("March");
  await page.getByRole("button", { name: "Add Line" }).click();
  await page.locator("input[role=combobox]").fill("Part 77");
  await page.getByRole("option", { name: "Part 77" }).click();
  await page.getByLabel("Quantity").fill("2");
  await page.getByRole("button", { name: "Create" }).click();
  await page.waitForURL(/show/);
  const { lines } = await (await server.fetch("/api/invoice/1")).json();
  expect(lines).toMatchObject([{ product: { id: 77 }, quantity: 2 }]);
});
