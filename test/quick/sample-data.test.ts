import { expect, it } from "vitest";
import { blankApp, exampleApp } from "../support/app.ts";
import { query } from "../support/databases.ts";
import { SCOPED } from "../support/scope-model.ts";
import { tenantApp } from "../support/scoped-app.ts";

const rowsOf = (app, text) => query(`sqlite:${app.path("data/development.db")}`, text);
const countOf = async (app, from) =>
  Number((await rowsOf(app, `select count(*) n from ${from}`))[0].n);

it("fills the racetrack with believable rows, the same for one seed", async () => {
  const app = (await exampleApp("racetrack")).write("app/bootstrap.ts", "export default () => {};");
  const twin = app.copy();
  for (const each of [app, twin]) await each.ok("generate-data --count 50 --seed 7");
  for (const table of ["race", "runner", "registration"])
    expect(await countOf(app, table)).toBe(50);
  const runners = await rowsOf(app, "select * from runner");
  expect(runners).toEqual(await rowsOf(twin, "select * from runner"));
  for (const { name, email } of runners) {
    expect(name).toMatch(/^\p{Lu}\S+ \p{Lu}/u);
    expect(email).toMatch(/@example\.(com|net|org)$/);
  }
  await app.ok("generate-data Registration --count 30 --seed 7");
  expect([await countOf(app, "race"), await countOf(app, "registration")]).toEqual([50, 80]);
});

it("refuses production and bad options before it opens a database", async () => {
  const app = blankApp().classes({ Lap: "" });
  for (const [command, message] of [
    ["prod generate-data", "refuses the environment production"],
    ["generate-data --env staging", "refuses the environment staging"],
    ["generate-data --count 10001", "--count takes a whole number from 1 to 10000"],
    ["generate-data --seed x", "--seed takes a whole number"],
  ])
    expect((await app.run(command)).stderr).toContain(message);
  expect(app.has("data")).toBe(false);
});

it("meets validators and sizes, and stores nothing if a class cannot be met", async () => {
  const app = blankApp().classes({
    Trip: `leaves!: LocalDate; back!: LocalDate; seats!: Int; stops!: HasMany<Stop>;
      static constraints = { stops: { size: [2, 3] }, seats: { validator: (n: number) => n % 4 === 0 },
        back: { validator: (day: string, trip: Trip) => day > trip.leaves } };`,
    Stop: "city!: string; trip!: BelongsTo<Trip>;",
    Side: 'kind!: "left" | "right"; static constraints = { kind: { unique: true } };',
    Voucher:
      "trip!: Trip; code!: string; static constraints = { code: { validator: () => false } };",
  });
  const { code, stderr } = await app.run("generate-data --seed 1");
  expect(code).toBe(1);
  expect(stderr).toMatch(/Voucher\.ts.*found no valid Voucher[^]*code: /);
  expect(await countOf(app, "trip")).toBe(0);

  const { stderr: warnings } = await app.ok("generate-data Trip Side --seed 1");
  expect(warnings).toContain("Side has run out of unique values for kind");
  expect([await countOf(app, "trip"), await countOf(app, "side")]).toEqual([20, 2]);
  const uneven = "trip where (select count(*) from stop where trip_id = trip.id) not in (2, 3)";
  expect(await countOf(app, uneven)).toBe(0);
});

it("keeps each tenant's rows together, and makes no usable login", async () => {
  const app = await tenantApp(SCOPED);
  await app.ok("generate-data --seed 1");
  await app.ok("generate-data Invoice Entry Remark --seed 2");
  expect(await countOf(app, "(select distinct company_id from invoice)")).toBe(3);
  for (const pairs of [
    "invoice a join customer b on b.id = a.customer_id",
    "(select period_company_id company_id, account_id from entry) a join account b on b.id = a.account_id",
    `remark r join remark q on q.id = r.quoted_id join line x on x.id = r.line_id join line y on y.id = q.line_id
      join invoice a on a.id = x.invoice_id join invoice b on b.id = y.invoice_id`,
  ]) {
    expect(await countOf(app, pairs)).toBeGreaterThan(0);
    expect(await countOf(app, `${pairs} where a.company_id <> b.company_id`)).toBe(0);
  }
  expect(await countOf(app, "user")).toBeGreaterThan(0);
  expect(await countOf(app, "user where password_hash is not null or not disabled")).toBe(0);
  expect(await countOf(app, "user_roles")).toBe(0);
});

it("gives required passwords values that the seed does not tell", async () => {
  const app = blankApp().classes({
    Safe: `pin!: string; code!: string; static constraints = {
      pin: { password: true, maxSize: 4 }, code: { password: true, matches: /\\d{12}/ } };`,
  });
  for (let run = 0; run < 2; run += 1) await app.ok("generate-data --count 1 --seed 1");
  expect(await countOf(app, "safe a join safe b on a.pin <> b.pin and a.code <> b.code")).toBe(2);
});
