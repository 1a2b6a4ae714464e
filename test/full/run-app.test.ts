import { once } from "node:events";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { blankApp, generatedApp } from "../support/app.ts";
import { serve } from "../support/dev-server.ts";
import { freePort } from "../support/processes.ts";

it("shows the second of two saves in quick succession, as with format on save", async () => {
  const app = await generatedApp({ Race: "name!: string;" });
  const server = await serve(app);
  for (const pause of [30, 38, 46]) {
    app.write("app/domain/Race.ts", app.read("app/domain/Race.ts").replace("string", "<b>"));
    await sleep(pause);
    app.classes({ Race: `name!: string; note${pause}?: string;` });
    await server.shows("/api/openapi.json", `note${pause}`);
  }
});

it("passes on the refusal of a large body", async () => {
  const server = await serve(await generatedApp({ Race: "name!: string;" }));
  const body = new Blob([Buffer.alloc(50_000_000, " ")]);
  const headers = { "content-type": "application/json" };
  for (const each of [body, body.stream(), body, body.stream(), body]) {
    const init = { method: "POST", headers, body: each, duplex: "half" };
    const response = await server.fetch("/api/race", init);
    expect([response.status, (await response.json()).status]).toEqual([413, 413]);
  }
  expect((await server.post({ name: "Trot" })).status).toBeLessThan(400);
});

it("--inspect opens the app to a debugger, on the same port after a reload", async () => {
  const [app, port] = [blankApp(), await freePort()];
  const line = `run-app --port 0 --inspect --inspect-port ${port}`;
  const server = await app.serve({}, line);
  onTestFinished(() => server.stop());
  const target = async () => (await (await fetch(`http://127.0.0.1:${port}/json`)).json())[0];
  const first = await target();
  expect(first.url).toContain("app-process");
  app.edit("app/bootstrap.ts", /$/, "\n");
  await server.printed(/Reloaded/);
  expect((await target()).id).not.toBe(first.id);
  const second = await app.serve({}, line);
  expect((await second.stop()).stderr).toContain(`the debugger's port ${port} is not free`);
});

it("explains a busy port", async () => {
  const app = await generatedApp({ Race: "" });
  const { port } = new URL((await serve(app)).address);
  expect(await app.run(`run-app --port ${port}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`port ${port} is already in use`),
  });
});

it("keeps data as a class gains, changes, loses and regains fields, and across restarts", async () => {
  const app = await generatedApp({ Race: "name!: string; laps!: string; city!: string;" });
  let server = await serve(app);
  await server.post({ name: "Trot", laps: "12", city: "Duck" });

  app.classes({ Race: "name!: string; laps!: Int; open = true; cost!: Decimal;" });
  await server.shows("/api/race/1", '"open"');
  expect(await server.race(1)).toEqual({
    id: 1,
    version: 0,
    name: "Trot",
    laps: 12,
    open: true,
    cost: null,
  });
  expect((await server.post({ name: "Dash", laps: "1", cost: "2" })).status).toBe(303);

  await server.stop();
  server = await serve(app.classes({ Race: "name!: string; city?: string;" }));
  expect(await server.race(1)).toMatchObject({ name: "Trot", city: "Duck" });
  expect(await server.race(2)).toMatchObject({ name: "Dash", city: null });
});

it("the app is told the visitor's address, not that of the process in between", async () => {
  const app = await generatedApp({ Race: "name!: string;" });
  app.edit("config/application.ts", "sql: false", 'format: "json"');
  const server = await serve(app);
  const [response] = await once(
    get(`${server.address}/race`, { localAddress: "127.0.0.2" }),
    "response",
  );
  await text(response);
  const [, address] = await server.printed(/"path":"\/race".*?"address":"(.*?)"/);
  expect(address).toBe("127.0.0.2");
});
