import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { chromium, type Page } from "playwright-core";
import { onTestFinished } from "vitest";
import { listen } from "../commands/listen.js";
import { currentCookies } from "./client.js";
import { testApplication } from "./setup.js";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
  "msedge.exe",
];

function findChromium(setting: string | undefined): string {
  const chosen = process.env.CHROMIUM_PATH || setting;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = (
    chosen ? [chosen] : COMMANDS.flatMap((name) => folders.map((folder) => join(folder, name)))
  ).find(existsSync);
  if (found) return found;
  const cause = chosen ? `There is no Chromium at ${chosen}` : "There is no Chromium on PATH";
  throw new Error(
    `${cause}. Install it, or set CHROMIUM_PATH, or chromiumPath in config/application.ts.`,
  );
}

/**
 * A Chromium page on the application under test, with the test client's cookies. It closes with the
 * test.
 *
 * @example
 * const page = await openBrowser();
 * await page.goto("/race/create");
 */
export async function openBrowser(): Promise<Page> {
  const application = await testApplication();
  const browser = await chromium.launch({
    executablePath: findChromium(application.settings.chromiumPath),
  });
  const server = createServer(
    getRequestListener(application.fetch, { overrideGlobalObjects: false }),
  );
  onTestFinished(async () => {
    await browser.close();
    server.close().closeAllConnections();
  });
  const baseURL = await listen(server, 0, "127.0.0.1");
  const page = await browser.newPage({ baseURL });
  await page
    .context()
    .addCookies((await currentCookies()).map(([name, value]) => ({ name, value, url: baseURL })));
  return page;
}
