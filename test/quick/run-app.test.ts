import { expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { serve } from "../support/dev-server.ts";

it("listens on loopback, reloads, shows a broken file and recovers", async () => {
  const app = await generatedApp({ Race: "name!: string;" });
  const server = await serve(app);
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:/);
  app.edit("app/views/race/index.tsx", "</Layout>", "<p>Edited</p></Layout>");
  await server.shows("/race", "Edited");

  for (const [file, from, to, shown] of [
    ["app/domain/Race.ts", "string", "<b>", "app/domain/Race.ts:4:"],
    ["app/views/race/index.tsx", "Edited</p>", "Edited</b>", "app/views/race/index.tsx:"],
    ["app/bootstrap.ts", /$/, 'throw new Error("no seed");', "no seed"],
  ]) {
    const before = app.read(file);
    app.edit(file, from, to);
    await server.shows("/race", shown);
    expect((await server.fetch("/race")).status).toBe(500);
    app.write(file, before);
    await server.shows("/race", "<p>Edited</p>");
  }
  await server.shows("/_sangreal/model.svg", ">Race</text>");
  expect((await server.stop("SIGINT")).code).toBe(0);
});
