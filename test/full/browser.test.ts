import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { capitalize } from "../../dist/model/names.js";
import { blankApp, exampleApp, generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { EVERYTHING } from "../support/models.ts";

let browser;
const servers = [];
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => Promise.all([browser.close(), ...servers.map((server) => server.stop())]));

async function serve(app, env) {
  const server = await (await app).serve({ env });
  servers.push(server);
  return {
    ...server,
    open: (options) => browser.newPage({ baseURL: server.address, ...options }),
    json: async (path, body) =>
      (
        await server.fetch(
          path,
          body && {
            method: "POST",
            body: JSON.stringify(body),
            headers: { "content-type": "application/json" },
          },
        )
      ).json(),
  };
}

async function press(page, name) {
  await Promise.all([
    page.waitForEvent("load"),
    page.getByRole("button", { name, exact: true }).click(),
  ]);
}

describe("the racetrack", () => {
  let server;
  beforeAll(async () => {
    server = await serve(exampleApp("racetrack"));
  });

  it("is filled in, corrected and deleted without JavaScript", async () => {
    const page = await server.open({ javaScriptEnabled: false });
    await page.goto("/race");
    await page.getByRole("link", { name: "New Race" }).click();
    const values = {
      Name: "Turkey Trot",
      "Start Date": "2031-05-01T08:30",
      City: "Duck",
      Distance: "13.1",
      Cost: "19.99",
    };
    for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value);
    await page.getByLabel("State").selectOption("NC");
    await press(page, "Create");
    expect(await page.locator("#field-name-errors").textContent()).toBe("Name is already taken.");
    await page.getByLabel("Name").fill("Dune Dash");
    await press(page, "Create");
    expect(await page.getByRole("status").textContent()).toBe("Race “Dune Dash” was created.");

    await page.getByRole("link", { name: "Add Registration" }).click();
    await page.getByLabel("Runner").selectOption({ label: "Chen Wei" });
    await page.getByLabel("Paid").check();
    await press(page, "Create");
    expect(await page.locator("h1").textContent()).toBe("Chen Wei in Dune Dash");

    await page.getByRole("link", { name: "Dune Dash" }).click();
    await page.getByRole("link", { name: "Delete" }).click();
    await press(page, "Delete");
    expect((await server.json("/api/registration?race=13")).total).toBe(0);
  });

  it("can be used by keyboard alone", async () => {
    const page = await server.open();
    await page.goto("/runner/create");
    for (const key of ["Tab", "Enter", "Tab", "Tab"]) await page.keyboard.press(key);
    await page.keyboard.type("Gil Ode");
    for (const text of ["gil@example.com", "01021990"]) {
      await page.keyboard.press("Tab");
      await page.keyboard.type(text);
    }
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    expect(await page.getByRole("status").textContent()).toContain("Gil Ode");
  });
});

describe("the library", () => {
  let server;
  beforeAll(async () => {
    server = await serve(exampleApp("library"));
    for (let n = 0; n < 110; n += 1)
      await server.json("/api/author", { givenName: "Given", familyName: `Family${n}` });
    for (let n = 0; n < 110; n += 1)
      await server.json("/api/reader", {
        name: `Reader ${n}`,
        email: `r${n}@example.com`,
        pin: "1234",
      });
  });

  it.each([
    ["light", 1280],
    ["dark", 1280],
    ["light", 360],
    ["dark", 360],
  ])("is accessible and fits when %s at %i pixels", async (colorScheme, width) => {
    const page = await server.open({ colorScheme, viewport: { width, height: 800 } });
    const faults = [];
    page.on(
      "console",
      (message) => /Content Security|Pattern/.test(message.text()) && faults.push(message.text()),
    );
    const inspect = async () => {
      faults.push(...(await accessibilityFaults(page)));
      if (await page.evaluate("document.documentElement.scrollWidth > innerWidth"))
        faults.push(`${page.url()} is too wide`);
    };
    for (const path of [
      "/",
      "/book",
      "/book?q=none",
      "/reader?offset=50&sort=name",
      "/book/show/1",
      "/book/edit/1",
      "/book/confirmDelete/1",
      "/author/confirmDelete/1",
      "/branch/show/HBR",
      "/site-search?q=a",
      "/api/docs",
      "/missing",
      "/reader/create",
    ]) {
      await page.goto(path);
      await inspect();
    }
    await page.locator("form.form").evaluate((form) => form.setAttribute("novalidate", ""));
    await press(page, "Create");
    await inspect();
    expect(faults).toEqual([]);
  });

  it.each([true, false])(
    "picks from a large table (JavaScript: %s), uploads and reorders",
    async (javaScriptEnabled) => {
      const page = await server.open({ javaScriptEnabled });
      const family = javaScriptEnabled ? "Family107" : "Family108";
      await page.goto("/book/edit/1");
      await page.getByLabel("Summary").fill(family);
      await page.getByLabel("Find Authors").fill(family);
      await (javaScriptEnabled
        ? Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")])
        : press(page, "Search"));
      await page.getByLabel(`Given ${family}`).check();
      await page
        .getByLabel("Cover", { exact: false })
        .first()
        .setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("hi") });
      await press(page, "Update");
      expect(await page.locator("#authors").textContent()).toMatch(
        new RegExp(`${family}.*Marlowe`),
      );
      const book = await server.json("/api/book/1");
      expect(book).toMatchObject({ summary: family, cover: "aGk=" });

      await Promise.all([
        page.waitForEvent("load"),
        page.locator('button[value="down"]').first().click(),
      ]);
      expect((await server.json("/api/book/1")).chapters[1]).toEqual(book.chapters[0]);
    },
  );
});

describe("a model in folders", () => {
  const FOLDERS = ["sales", "stock", "staff"];
  const KINDS = ["Area", "Budget", "Contact", "Entry", "Note", "Order", "Policy"];
  let server;
  beforeAll(async () => {
    const app = blankApp().classes({
      Track: `name!: string; album!: string; mediaType!: string; genre!: string; composer!: string;
        milliseconds!: Int; bytes!: Int; unitPrice!: Decimal;`,
    });
    for (const folder of FOLDERS) {
      for (const name of KINDS.map((kind) => capitalize(folder) + kind)) {
        app.write(
          `app/domain/${folder}/${name}.ts`,
          `import { Domain } from "sangreal";
          export class ${name} extends Domain { name!: string; }`,
        );
      }
    }
    await app.ok("generate-all *");
    server = await serve(app);
  });

  it("opens the group in use, and filters the sections", async () => {
    const page = await server.open();
    await page.goto("/stockNote");
    const shown = () => page.locator("#navigation a:visible").allTextContents();
    expect(await shown()).toHaveLength(1 + KINDS.length);
    const filter = page.getByLabel("Filter sections");
    await filter.fill("POLIC");
    expect(await shown()).toEqual(["Sales Policies", "Staff Policies", "Stock Policies"]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await filter.fill("nothing");
    expect(await page.getByText("No such section.").isVisible()).toBe(true);
    await filter.fill("");
    expect(await shown()).toHaveLength(1 + KINDS.length);
    await filter.fill("staff ent");
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    expect(await page.locator("h1").textContent()).toBe("Staff Entries");
  });

  it("is a menu on a phone, without JavaScript", async () => {
    const viewport = { width: 360, height: 640 };
    const page = await server.open({ javaScriptEnabled: false, viewport });
    await page.goto("/track");
    const navigation = page.getByRole("navigation", { name: "Sections" });
    expect(await navigation.isVisible()).toBe(false);
    await page.getByRole("button", { name: "Menu" }).click();
    expect(await page.getByLabel("Filter sections").isVisible()).toBe(false);
    await navigation.getByText("Stock", { exact: true }).click();
    await navigation.getByRole("link", { name: "Stock Policies" }).click();
    await page.waitForURL("/stockPolicy");
  });

  it("fits twelve wide rows and one row of tools in 1366 by 800", async () => {
    for (let n = 0; n < 12; n += 1) {
      await server.json("/api/track", {
        name: `A Long Way Round the Harbour, Part ${n}`,
        album: "Songs for Those Who Stayed Ashore",
        mediaType: "MPEG audio file",
        genre: "Rock",
        composer: "First Writer, Second Writer, Third Writer",
        milliseconds: 343719,
        bytes: 11170334,
        unitPrice: "0.99",
      });
    }
    const page = await server.open({ viewport: { width: 1366, height: 800 } });
    await page.goto("/track?max=25");
    const last = await page.locator("tbody tr").nth(11).boundingBox();
    expect(last.y + last.height).toBeLessThanOrEqual(800);
    expect(last.x + last.width).toBeLessThanOrEqual(1366 - 24);
    expect((await page.locator(".list-tools").boundingBox()).height).toBeLessThan(50);
  });
});

describe.each(["America/St_Johns", "Europe/Berlin"])("with the server in %s", (TZ) => {
  it("saving an untouched form changes nothing", async () => {
    const { Sample, "plain Address": Address } = EVERYTHING;
    const server = await serve(generatedApp({ Sample, "plain Address": Address }), { TZ });
    const page = await server.open({ locale: "de-DE", timezoneId: "Pacific/Auckland" });
    for (const values of [
      {},
      {
        label: " two\nlines ",
        body: "\n\nleading\r\nand trailing \n",
        count: 1000000,
        big: "9223372036854775807",
        ratio: 0.1 + 0.2,
        secret: "x",
      },
      {
        amount: "123456789012345678.123456789012345678",
        price: "99999999999999999.99",
        ratio: 1e21,
        flag: false,
        on: true,
        file: "AAE=",
      },
      {
        at: "2030-10-27T01:30:00.000Z",
        day: "1990-01-01",
        time: "00:00:00.001",
        size: "M",
        sizes: ["M", "S"],
        hidden: "kept",
      },
      {
        at: "1890-01-01T00:00:59.999Z",
        tags: [" a", "b\nc", ""],
        data: { a: [1.5, "é"] },
        home: { street: "Quay" },
        ratio: 1e-7,
      },
    ]) {
      const before = await server.json("/api/sample", values);
      await page.goto(`/sample/edit/${before.id}`);
      await press(page, "Speichern");
      expect(page.url()).toContain("/show/");
      expect(await server.json(`/api/sample/${before.id}`)).toEqual(before);
    }
  });
});

it("a generated functional test runs in Chromium, or says that there is none", async () => {
  const app = await generatedApp({ Race: "name!: string;" });
  await app.ok("create-functional-test Race");
  expect((await app.ok("test-app --functional")).stdout).toMatch(/Tests +1 passed/);
  expect(
    (await app.run("test-app --functional", { env: { CHROMIUM_PATH: "missing" } })).stderr,
  ).toContain("There is no Chromium at missing");
});
