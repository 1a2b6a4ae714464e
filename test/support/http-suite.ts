import { Validator } from "@seriousme/openapi-schema-validator";
import addFormats from "ajv-formats";
import Ajv from "ajv/dist/2020.js";
import { describe, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";

const errorsOf = ({ json }) => json.errors.map(({ field, code }) => `${field} ${code}`);

/** What must hold on every database. `app` holds the loaded classes of `EVERYTHING`. */
export function httpSuite(app) {
  describe("JSON routes", () => {
    it("create, read, change and delete", async () => {
      const created = await client.send("/api/sample", {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: '{ "big": 9007199254740993, "price": 1.005, "at": "2030-01-01T12:00+02:00", "id": 77, "version": 9, "credit": 5, "dateCreated": "2000-01-01" }',
      });
      expect(created.status).toBe(201);
      expect(created.json).toMatchObject({
        version: 0,
        big: "9007199254740993",
        price: "1.01",
        at: "2030-01-01T10:00:00.000Z",
        credit: 0,
      });
      expect(created.json.dateCreated).not.toContain("2000");
      expect(created.location).toBe(`/api/sample/${created.json.id}`);
      expect(
        (await client.json("PUT", created.location, { label: "x", version: 0 })).json,
      ).toMatchObject({ version: 1, label: "x", price: "1.01" });
      expect(
        (await client.json("PATCH", created.location, { label: "y", version: 0 })).status,
      ).toBe(409);
      expect((await client.json("DELETE", created.location)).status).toBe(204);
      expect((await client.json("GET", created.location)).status).toBe(404);
    });

    it("keep, add and remove the members of a collection", async () => {
      const [a, b] = [await app.Team.create({ name: "A" }), await app.Team.create({ name: "B" })];
      const { location, json } = await client.json("POST", "/api/sponsor", {
        name: "S",
        teams: [a.id],
      });
      expect(await client.json("PUT", location, json)).toMatchObject({ status: 200, json });
      for (const teams of [[a, b], [b], []]) {
        const ids = teams.map(({ id }) => ({ id }));
        expect((await client.json("PATCH", location, { teams: ids })).json.teams).toEqual(ids);
      }
    });

    it("name each invalid field", async () => {
      const response = await client.json("POST", "/api/sample", {
        label: "nul\0",
        count: 2147483648,
        big: "1.5",
        day: "2023-02-29",
        at: "2030-04-31T00:00Z",
        time: "24:00",
        size: "XL",
        home: {},
      });
      expect([response.status, response.headers.get("content-type")]).toEqual([
        422,
        "application/problem+json",
      ]);
      expect(errorsOf(response)).toEqual([
        ...["label", "count", "big", "at", "day", "time"].map((field) => `${field} typeMismatch`),
        "size not.inList",
        "home.street nullable",
      ]);
      expect(
        errorsOf(await client.json("POST", "/api/player", { name: "", team: { id: 999 } })),
      ).toEqual(["team notFound", "name blank"]);
    });

    it("agree with a valid OpenAPI document", async () => {
      const document = (await client.get("/api/openapi.json")).json;
      expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
      const ajv = addFormats(new Ajv({ strict: false }));
      const team = await app.Team.create({
        name: "Reds",
        sponsors: [await app.Sponsor.create({ name: "Acme" })],
      });
      const exchanges = [
        [
          "post",
          "/api/sample",
          {
            big: "1",
            amount: "1.5",
            at: "2030-01-01T00:00:00Z",
            day: "2030-01-01",
            time: "09:30",
            file: "AQI=",
            data: [1],
            home: { street: "Quay" },
          },
        ],
        ["post", "/api/keeper", { team: team.id, name: "Bo", saves: 1 }],
        ["post", "/api/ticket", {}],
        ["post", "/api/team", { name: "Reds" }],
        ["put", `/api/team/${team.id}`, { version: 5 }],
        ...["sample", "player", `team/${team.id}`, "team/0", "team?sort=x"].map((path) => [
          "get",
          `/api/${path}`,
        ]),
      ];
      for (const [method, path, body] of exchanges) {
        const operation = document.paths[path.replace(/\d+$/, "{id}").replace(/\?.*/, "")][method];
        const { status, headers, json } = await client.json(method.toUpperCase(), path, body);
        const faults = ({ schema }, value) =>
          ajv.validate({ ...schema, components: document.components }, value) ? [] : ajv.errors;
        expect(
          faults(operation.responses[status].content[headers.get("content-type")], json),
          path,
        ).toEqual([]);
        if (body)
          expect(faults(operation.requestBody.content["application/json"], body), path).toEqual([]);
      }
    });
  });

  describe("lists", () => {
    const labels = async (query) =>
      (await client.get(`/api/sample?${query}`)).json.items.map(({ label }) => label);

    it("search, filter, sort and page, and links keep all of it", async () => {
      for (const [max, label] of ["Äpfel 100%", "äpfel rot", "ÄPFEL grün", "Birne"].entries()) {
        await app.Sample.create({ label, max, size: max > 0 ? "S" : "M", on: max > 1 });
      }
      expect(await labels("q=äPFEL&size=S&sort=label&order=desc")).toEqual([
        "äpfel rot",
        "ÄPFEL grün",
      ]);
      expect(await labels("q=%25")).toEqual(["Äpfel 100%"]);
      expect(await labels("on=true&filter.max=3&max=1")).toEqual(["Birne"]);
      expect((await client.get("/api/sample?max=-1&offset=x")).json).toMatchObject({
        max: 10,
        offset: 0,
        total: 4,
      });
      expect((await client.get("/api/sample?max=5000")).json.max).toBe(100);
      expect((await client.get("/sample?q=pfel&size=S&max=1")).links).toEqual(
        expect.arrayContaining([
          "/sample?q=pfel&size=S&max=1&offset=1",
          "/sample?q=pfel&size=S&max=1&sort=label&order=asc",
          "/sample/export?q=pfel&size=S",
        ]),
      );
      expect((await client.get("/site-search?q=birne")).text).toContain("Samples Show all (1)");
    });

    it("export formulas as text", async () => {
      await app.Sample.create({ label: "=1+1", body: 'a,"b"\nc', count: -5 });
      await app.Sample.create({ label: "left out" });
      const { body } = await client.get("/sample/export?count=-5");
      expect(body).toContain(`,'=1+1,"a,""b""\nc",-5,`);
      expect(body).not.toContain("left out");
    });

    it("never reveal a password", async () => {
      const { id } = await app.Sample.create({ secret: "hunter2" });
      await client.post(`/sample/update/${id}`, { secret: "", label: "x" });
      expect((await app.Sample.get(id)).secret).toBe("hunter2");
      const paths = [
        "/sample",
        `/sample/show/${id}`,
        `/sample/edit/${id}`,
        "/sample/export",
        "/api/sample",
        `/api/sample/${id}`,
      ];
      for (const path of paths) expect((await client.get(path)).body).not.toContain("hunter2");
      expect(
        (await client.post("/sample/save", { secret: "hunter2", count: "x" })).body,
      ).not.toContain("hunter2");
      expect([await labels("q=hunter2"), await labels("secret=wrong")]).toEqual([[], ["x"]]);
      expect((await client.get("/sample?sort=secret")).status).toBe(400);
    });
  });

  describe("pages", () => {
    it("show an invalid form again with what was typed, as text", async () => {
      const response = await client.post("/sample/save", {
        label: '"><script>',
        count: "12x",
        body: "</textarea><b>",
      });
      expect(response.status).toBe(422);
      expect(response.body).toMatch(/name="count"[^>]*aria-invalid="true"[^>]*value="12x"/);
      expect(response.text).toContain("Count must be a whole number");
      expect(response.body).not.toMatch(/<script>|<b>/);
    });

    it("tell an empty field from an absent one", async () => {
      expect((await client.post("/team/save", { name: " " })).text).toContain(
        "Name cannot be blank.",
      );
      expect((await client.post("/team/save", {})).text).toContain("Name is required.");
      expect((await client.post("/note/save", { text: "" })).status).toBe(303);
      expect((await client.post("/ticket/save", { visa: "" })).status).toBe(303);
    });

    it("flash once, and refuse the second of two edits", async () => {
      const saved = await client.post("/team/save", { name: "<Reds>" });
      expect((await client.follow(saved)).notice).toBe("Team “<Reds>” was created.");
      expect((await client.follow(saved)).notice).toBeUndefined();
      const update = saved.location.replace("show", "update");
      await client.post(update, { name: "first", version: 0 });
      const second = await client.post(update, { name: "second", version: 0 });
      expect([second.status, second.notice]).toEqual([
        409,
        expect.stringContaining("Someone else changed this Team"),
      ]);
      expect(second.body).toContain('value="second"');
    });

    it("say what a deletion takes along, and what prevents it", async () => {
      const team = await app.Team.create({
        name: "Reds",
        players: ["Ann", "Bo"].map((name) => app.Player.build({ name })),
      });
      expect((await client.get(`/team/confirmDelete/${team.id}`)).text).toContain(
        "deleted too: Player: 2",
      );
      await app.Award.create({ player: team.players[0] });
      const refused = await client.post(`/team/delete/${team.id}`);
      expect([refused.status, refused.text]).toEqual([409, expect.stringContaining("Award: 1")]);
      expect((await client.json("DELETE", `/api/team/${team.id}`)).status).toBe(409);
    });

    it("keep an upload through an edit, limit its size, and never serve it as a page", async () => {
      const file = new TextEncoder().encode("<script>alert(1)</script>");
      const { location } = await client.post("/sample/save", { file });
      await client.post(location.replace("show", "update"), { label: "x" });
      const download = await client.get(`${location.replace("show", "download")}?property=file`);
      expect([download.bytes, download.headers.get("content-type")]).toEqual([
        file,
        "application/octet-stream",
      ]);
      expect((await client.post("/sample/save", { file: new Uint8Array(65) })).text).toContain(
        "no larger than 64 bytes",
      );
    });

    it("reach a record whose id needs escaping", async () => {
      await client.post("/country/save", { id: "a/b ?#%" });
      const saved = await client.post("/visa/save", { country: "a/b ?#%", code: "x,y" });
      expect((await client.follow(saved)).status).toBe(200);
    });
  });
}
