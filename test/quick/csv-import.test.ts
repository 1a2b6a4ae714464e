import iconv from "iconv-lite";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { tenantApp } from "../support/scoped-app.ts";

let folder, app;

beforeAll(async () => {
  folder = await tenantApp({
    Club: "name!: string;",
    "plain Address": "street!: string; town?: string;",
    Race: `name!: string; day?: LocalDate; start?: Date; fee?: Decimal; places?: Int; open = true;
      level?: "easy" | "veryHard"; tags?: string[]; notes?: Text; club?: Club; after?: Race;
      home?: Embedded<Address>; rank?: Int; dateCreated!: Date;
      static constraints: Constraints<Race> = { name: { unique: true }, rank: { bindable: false } };`,
    Entry: `race!: Race; bib!: Int; runner!: string;
      static mapping: Mapping<Entry> = { id: { composite: ["race", "bib"] } };`,
    Note: `text!: string; company!: Company; static scopedBy = "company";`,
  });
  folder.edit("app/domain/Race.ts", /^/, 'import { Address } from "./Address.js";\n');
  folder.edit("app/domain/Race.ts", /import type { Address.*\n/, "");
  await folder.ok("generate-all Club Race Note");
  await folder.ok("create-controller Entry --scaffold Entry");
  app = await folder.load();
}, 120_000);
beforeEach(() => app.reset());

const send = (body, query = "", controller = "race") =>
  client.send(`/api/${controller}/import?${query}`, {
    method: "POST",
    body,
    headers: { "content-type": "text/csv" },
  });
const faults = async (...args) =>
  (await send(...args)).json.errors.map(({ line, field, code }) => [line, field, code]);
const valuesOf = async (name) => (await app.Race.list({ sort: "id" })).map((race) => race[name]);

describe("rows", () => {
  it("are all saved or none, with the place of each error", async () => {
    const file = 'name,notes,places\nA,"two\nlines",1\n\nB,,many\nA,,3\n';
    expect((await send(file)).json.errors).toMatchObject([
      { line: 5, column: 3, field: "places", code: "typeMismatch" },
      { line: 6, column: 1, field: "name", code: "unique" },
    ]);
    expect((await send("name\nA", "dryRun=true")).json).toMatchObject({ saved: false, created: 1 });
    expect(await app.Race.count()).toBe(0);
  });

  it("update by id, and leave alone what is absent or may not be bound", async () => {
    const home = { street: "High St" };
    const { id } = await app.Race.create({ name: "A", places: 3, fee: "2", rank: 1, home });
    const { json } = await send(`id,name,fee,rank,home.street\n${id},B,,9,\n,C,1,9,Low St`);
    expect(json).toMatchObject({ created: 1, updated: 1, notes: [expect.stringMatching("rank")] });
    expect(await app.Race.list({ sort: "id" })).toMatchObject([
      { name: "B", places: 3, fee: undefined, rank: 1, home: undefined },
      { name: "C", open: true, rank: undefined, home: { street: "Low St" } },
    ]);
    expect(await faults(`id,version,name\n${id},0,D\n${id},,E\n999,,F`)).toEqual([
      [2, "", "stale"],
      [3, "id", "repeatedId"],
      [4, "id", "notFound"],
    ]);
  });

  it("name references by label or id, unless that could be two", async () => {
    const clubs = [];
    for (const name of ["Owls", "Twin", "Twin"]) clubs.push(await app.Club.create({ name }));
    const [owls, twin] = clubs;
    await send(`name,club,after\nA,owls,\nB,${twin.id},A\nC,#${twin.id},B`);
    expect((await valuesOf("club")).map(({ id }) => id)).toEqual([owls.id, twin.id, twin.id]);
    expect((await valuesOf("after")).map((race) => race?.id)).toEqual([
      undefined,
      ...(await valuesOf("id")).slice(0, 2),
    ]);
    await app.Club.create({ name: String(owls.id) });
    expect(await faults(`name,club\nD,Twin\nE,${owls.id}\nF,Nobody`)).toEqual([
      [2, "club", "ambiguousReference"],
      [3, "club", "ambiguousReference"],
      [4, "club", "notFound"],
    ]);
    expect((await send(`name,club.id\nE,${owls.id}`)).json.created).toBe(1);
  });

  it("create and update records with a composite key, through a dynamic scaffold", async () => {
    const { id } = await app.Race.create({ name: "A" });
    await send("race,bib,runner\nA,7,Ada", "", "entry");
    const { json } = await send(
      `id,race,bib,runner\n"${id},7",A,7,Bo\n"${id},8",A,8,Cy`,
      "",
      "entry",
    );
    expect(json).toMatchObject({ created: 1, updated: 1 });
    expect((await client.get("/entry/import")).controls).toContain("file");
  });
});

describe("an export", () => {
  const names = ["=1+1", "'=1", "'tis", "-5", 'a "b"; c'];

  it.each(["en", "de", "es"])("imports unchanged in %s", async (lang) => {
    await app.Club.create({ name: "Twin" });
    const club = await app.Club.create({ name: "Twin" });
    const values = {
      club,
      fee: "-1.234",
      rank: 2,
      tags: ["a, b"],
      notes: " x\r\ny ",
      start: new Date(),
    };
    for (const name of names) await app.Race.create({ name, ...values });
    const { bytes } = await client.get(`/race/export?lang=${lang}`);
    expect((await send(bytes, "lang=en")).json).toMatchObject({
      unchanged: 5,
      updated: 0,
      notes: [],
    });
  });

  it("gives new records the same text", async () => {
    for (const name of names) await app.Race.create({ name, fee: "1.234", level: "veryHard" });
    const { body } = await client.get("/race/export");
    await app.reset();
    await send(body.replace(/^\d+/gm, ""));
    expect(await valuesOf("name")).toEqual(names);
    expect(await app.Race.count({ fee: "1.234", level: "veryHard" })).toBe(5);
  });
});

describe("a file from a spreadsheet", () => {
  const sheet =
    "Läufe 2030;;\r\n;;\r\n NAME ;Day;Fee;Open;Level\r\nMüller;13/04/2030;1.234,50 €;FALSCH;Very hard\r\n;;\r\nB;03/04/2030;1,234;Sí;\r\n";

  it.each(["utf8", "utf16", "windows-1252"])("reads like a clean one in %s", async (encoding) => {
    await send(iconv.encode(sheet, encoding));
    expect(await app.Race.list({ sort: "id" })).toMatchObject([
      { name: "Müller", day: "2030-04-13", fee: "1234.5", open: false, level: "veryHard" },
      { name: "B", day: "2030-04-03", fee: "1.234", open: true },
    ]);
  });

  it.each(["2030/3/4", "4.3.2030", "Mar 4th, 2030", "4 de marzo de 2030", "4. März 2030 00:00"])(
    "may write a day as %s",
    async (day) => {
      await send(`name;day\nA;${day}`);
      expect(await valuesOf("day")).toEqual(["2030-03-04"]);
    },
  );

  it.each([
    ["day", "03/04/2030", "ambiguousDate", "dateOrder=mdy", "2030-03-04"],
    ["day", "13/04/30", "ambiguousYear", "century=2000", "2030-04-13"],
    ["fee", "1,234", "ambiguousNumber", "decimal=point", "1234"],
    ["notes", "Москва", "ambiguousEncoding", "encoding=windows-1251", "Москва"],
  ])("is refused for the %s %s until it is settled", async (name, cell, code, option, value) => {
    const file = iconv.encode(`name;${name}\nA;${cell}`, "windows-1251");
    expect((await send(file)).json.errors).toMatchObject([{ line: 2, code }]);
    await send(file, option);
    expect(await valuesOf(name)).toEqual([value]);
  });

  it.each([
    ["", 1, "noHeader"],
    ["PK\u0003\u0004", 1, "notCsv"],
    ["name,colour\nA,red", 1, "unknownColumn"],
    ["name,Name\nA,B", 1, "repeatedColumn"],
    ["name,fee\nA,1,5", 2, "noHeading"],
    ['name\nA\n"B\nC', 3, "quote"],
  ])("is refused as %j", async (file, line, code) => {
    expect((await send(file)).json.errors).toMatchObject([{ line, code }]);
  });
});

describe("a visitor", () => {
  it("needs the permission for each row", async () => {
    const [own, other] = [
      await app.Race.create({ name: "A" }),
      await app.Race.create({ name: "B" }),
    ];
    actAs({ permissions: ["race:import", `race:update:${own.id}`] });
    expect(await faults(`id,name\n${own.id},C\n${other.id},D\n,E`)).toEqual([
      [3, "", "forbidden"],
      [4, "", "forbidden"],
    ]);
    actAs({ permissions: ["race:save,update"] });
    expect((await send("name\nF")).status).toBe(403);
  });

  it("stays within the tenant", async () => {
    const [ours, theirs] = [
      await app.Company.create({ name: "Ours" }),
      await app.Company.create({ name: "Theirs" }),
    ];
    const { id } = await app.Note.create({ text: "secret", company: theirs });
    actAs({ tenant: ours, permissions: ["note:*"] });
    expect(await faults(`id,text\n${id},mine`, "", "note")).toEqual([[2, "id", "notFound"]]);
    await send("text,company\nnew,Theirs", "", "note");
    expect((await app.Note.findBy({ text: "new" })).company.id).toBe(ours.id);
  });

  it("settles a doubt, previews and confirms with one upload", async () => {
    const contentOf = ({ body }) => /name="content" value="([^"]+)"/.exec(body)[1];
    const file = Buffer.from("name,day\n<b>,03/04/2030");
    const refused = await client.post("/race/import", { file, dryRun: true });
    expect([refused.status, refused.text]).toEqual([422, expect.stringMatching("date order")]);
    const settled = { content: contentOf(refused), dateOrder: "dmy" };
    const preview = await client.post("/race/import", { ...settled, dryRun: true });
    expect(preview.text).toContain("2 New <b> Apr 3, 2030");
    expect(await app.Race.count()).toBe(0);
    const done = await client.post("/race/import", { ...settled, content: contentOf(preview) });
    expect((await client.follow(done)).notice).toContain("New: 1.");
  });
});

it("import-data names the place of an error, and saves a sound file", async () => {
  folder.write("bad.csv", "name,day\nA,03/04/2030\n");
  expect((await folder.run("import-data Race bad.csv")).stderr).toContain("bad.csv:2:2");
  const { stdout } = await folder.ok("import-data Race bad.csv --date-order dmy");
  expect(stdout).toContain("1 new, 0 changed, 0 unchanged");
}, 60_000);
