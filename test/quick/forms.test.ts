import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { sampleBeginning } from "../../dist/model/value-types/media-types.js";
import { client } from "../../dist/runtime/testing/index.js";
import { inspectUpload } from "../../dist/runtime/validation/uploads.js";
import { fieldOf } from "../../dist/runtime/views/index.js";
import { blankApp, generatedApp } from "../support/app.ts";
import { SHOP } from "../support/shop-model.ts";

let app;
beforeAll(async () => {
  app = await (await generatedApp(SHOP)).load();
});
beforeEach(() => app.reset());

const GIF = Buffer.from("GIF89a one");
const OTHER_GIF = Buffer.from("GIF89a two");

function send(path, values, language = "en") {
  const body = new FormData();
  for (const [name, value] of Object.entries(values)) body.set(name, value);
  return client.send(path, { method: "POST", body, headers: { "accept-language": language } });
}

const inputOf = ({ body }, name) =>
  new RegExp(`<input[^>]* name="${name}"[^>]*>`).exec(body)?.[0] ?? "";
const valueOf = (page, name) => / value="([^"]*)"/.exec(inputOf(page, name))?.[1];
const product = async () => (await app.Product.list())[0];
const at = async (action) => `/product/${action}/${(await product()).id}`;
const download = async () => client.get(`${await at("download")}?property=photo`);
const withPhoto = (name = "old.gif") =>
  send("/product/save", { name: "Tea", photo: new File([GIF], name) });

describe("a combobox", () => {
  it("gets the matches from its page, which saves nothing", async () => {
    for (let n = 1; n <= 101; n += 1) await app.Maker.build({ name: `Maker ${n}` }).save();
    const [, key] = /data-picker="([^"]*)"/.exec((await client.get("/product/create")).body);
    const ask = (text) =>
      client.post("/product/create", { name: "Tea", _picker: key, "_picker.text": text });
    expect((await ask("maker 77")).json).toMatchObject({
      options: [{ label: "Maker 77" }],
      hasMore: false,
    });
    expect((await ask("")).json).toMatchObject({ options: { length: 20 }, hasMore: true });
    expect(await app.Product.count()).toBe(0);
  });
});

it("the value of a reference's field is its id", async () => {
  const maker = await app.Maker.build({ name: "Acme" }).save();
  const { id } = await app.Product.build({ name: "Tea", maker }).save();
  expect(fieldOf(await app.Product.get(id), "maker").value).toBe(String(maker.id));
  expect(fieldOf(app.Product.build(), "maker").value).toBe("");
});

describe("a typed number", () => {
  it.each([
    ["de", "price", "1,24", "1.24"],
    ["de", "price", "1.24", "1.24"],
    ["de", "price", "-1.240,5", "-1240.50"],
    ["es", "price", "1 240,5", "1240.50"],
    ["de", "price", "1.240", undefined],
    ["de", "price", "1,240.5", undefined],
    ["de", "price", "1,2,3", undefined],
    ["en", "price", "1,240.5", "1240.50"],
    ["en", "price", "1,24", undefined],
    ["en", "price", "1,240", undefined],
    ["de", "stock", "1.000", undefined],
    ["de", "stock", "1.000.000", 1_000_000],
    ["de", "stock", "1,5", undefined],
    ["de", "weight", "0,125", 0.125],
    ["de", "weight", "0.125", 0.125],
  ])("in %s, %s %s is %s", async (language, name, typed, stored) => {
    const { status } = await send("/product/save", { name: "Tea", [name]: typed }, language);
    expect([status, (await product())?.[name]]).toEqual([stored ? 303 : 422, stored]);
  });

  it("is shown in the page's language, and comes back unchanged", async () => {
    const { version } = await app.Product.build({ name: "Tea", weight: 1.125 }).save();
    const page = await client.send(await at("edit"), { headers: { "accept-language": "de" } });
    expect(inputOf(page, "weight")).toMatch(/type="text".*value="1,125"/);
    await send(await at("update"), { weight: "1,125" }, "de");
    expect(await product()).toMatchObject({ weight: 1.125, version });
  });

  it("has a point in JSON", async () => {
    const body = JSON.stringify({ name: "Tea", weight: "1.125" });
    const headers = { "content-type": "application/json", "accept-language": "de" };
    const { json } = await client.send("/api/product", { method: "POST", body, headers });
    expect(json.weight).toBe(1.125);
  });
});

describe("an upload", () => {
  it("is judged by its content, on every way in", async () => {
    const photo = new File(["<svg onload='alert(1)'/>"], "a.png", { type: "image/png" });
    const page = await send("/product/save", { name: "Tea", photo });
    expect(page.text).toContain("Photo must be a file of type image/*.");
    expect(page.controls).not.toContain("_upload.photo");
    const { json } = await client.json("POST", "/api/product", { name: "Tea", photo: "AAAA" });
    expect(json.errors).toMatchObject([{ field: "photo", code: "accept.invalid" }]);
  });

  it.each([
    "image/jpeg",
    "image/png",
    "image/webp",
    "application/pdf",
    "application/zip",
    "audio/*",
    "video/*",
    "text/plain",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  ])("has a sample that passes as %s", async (type) => {
    const sample = Buffer.from(`${sampleBeginning([type])} sample 1`, "latin1");
    expect((await inspectUpload(sample, [type], 255)).failure).toBeUndefined();
  });

  it.each([
    ["my cat.gif", 'filename="my cat.gif"'],
    ["../../run.exe", 'filename="run.exe.gif"'],
    ["Größe;.gif", `filename="Gr__e_.gif"; filename*=UTF-8''Gr%C3%B6%C3%9Fe_.gif`],
    [`${"a".repeat(300)}.gif`, `filename="${"a".repeat(251)}.gif"`],
  ])("keeps the name %s", async (name, header) => {
    await withPhoto(name);
    expect((await download()).headers.get("content-disposition")).toBe(`attachment; ${header}`);
  });

  it("is shown as an image", async () => {
    await withPhoto();
    for (const action of ["show", "edit"])
      expect((await client.get(await at(action))).body).toMatch(/<img[^>]*download/);
  });

  it.each(["update", "edit"])("is held when %s shows the form again", async (action) => {
    await withPhoto();
    const photo = new File([OTHER_GIF], "new.gif");
    const first = await send(await at(action), { name: "", photo });
    const held = (page) => ({ "_upload.photo": valueOf(page, "_upload.photo") });
    const second = await send(await at("update"), { name: "", ...held(first) });
    expect(Buffer.from((await download()).bytes)).toEqual(GIF);
    await send(await at("update"), { name: "Tea", ...held(second) });
    expect(Buffer.from((await download()).bytes)).toEqual(OTHER_GIF);
    expect((await product()).photoName).toBe("new.gif");
  });

  it("stays ticked for removal, and takes its name along", async () => {
    await withPhoto();
    const page = await send(await at("update"), { name: "", "photo.remove": "on" });
    expect(inputOf(page, "photo.remove")).toContain("checked");
    await send(await at("update"), { name: "Coffee" });
    expect((await product()).photoName).toBe("old.gif");
    await send(await at("update"), { "photo.remove": "on" });
    expect((await product()).photoName).toBeUndefined();
  });

  it("has constraints that are checked when the class is read", async () => {
    const { output } = await blankApp()
      .classes({
        Scan: `page!: Bytes; static constraints = { page: { accept: [".png"], fileName: "nam" } };`,
      })
      .run("generate-all Scan");
    expect(output).toMatch(/"accept" on page must be a list of media types/);
    expect(output).toMatch(/"fileName" on page must name an optional string/);
  });
});

describe("a form that is sent twice", () => {
  const formAt = async (path) => ({ _submission: valueOf(await client.get(path), "_submission") });
  const twice = async (path, values) => {
    const together = await Promise.all([send(path, values), send(path, values)]);
    return [...together, await send(path, values)].map(({ location }) => location);
  };

  it("creates, updates and deletes once", async () => {
    const created = { ...(await formAt("/maker/create")), name: "Acme" };
    const locations = await twice("/maker/save", created);
    const [{ id, version }] = await app.Maker.list();
    const shown = Array(3).fill(`/maker/show/${id}`);
    expect(locations).toEqual(shown);
    expect((await client.get(`/maker/show/${id}`)).notice).toContain("Acme");
    const updated = { ...(await formAt(`/maker/edit/${id}`)), name: "Apex", version };
    expect(await twice(`/maker/update/${id}`, updated)).toEqual(shown);
    const deleted = await formAt(`/maker/confirmDelete/${id}`);
    expect(await twice(`/maker/delete/${id}`, deleted)).toEqual(Array(3).fill("/maker"));
    expect(await app.Maker.count()).toBe(0);
  });

  it("is a new one if it was changed, or loaded again", async () => {
    const form = await formAt("/maker/create");
    await send("/maker/save", { ...form, name: "Acme" });
    await send("/maker/save", { ...form, name: "Apex" });
    await send("/maker/save", { ...(await formAt("/maker/create")), name: "Apex" });
    expect(await app.Maker.count()).toBe(3);
  });
});
