import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { listFiles } from "../../dist/readers/files.js";
import { readPreviews } from "../../dist/runtime/mail/previews.js";
import { Folder } from "../support/app.ts";
import { CHECKOUT } from "../support/scratch.ts";
import { follow, readDoc } from "../support/walkthrough.ts";

const PASSWORD = "correct horse";
const EXAMPLE = join(CHECKOUT, "examples/invoicing");
const tutorial = readDoc("tutorials/invoicing.md");
const edits = [...tutorial.matchAll(/^```(\w+) (file|append)=(\S+)\n([^]*?)^```/gm)].map(
  ([, language, verb, file, body]) => ({ language, verb, file, body }),
);

let app, server;

beforeAll(async () => {
  app = await follow(tutorial, new Folder());
});
afterAll(() => server?.stop());

/** Someone with a browser's cookies. */
function visitor() {
  const cookies = new Map();
  async function send(path, init = {}) {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await server.fetch(path, { ...init, headers: { ...init.headers, cookie } });
    for (const each of response.headers.getSetCookie())
      cookies.set(...each.match(/^(.*?)=([^;]*)/).slice(1));
    return response;
  }
  return {
    send,
    post: (path, values) => send(path, { method: "POST", body: new URLSearchParams(values) }),
    json: async (path) => (await send(path)).json(),
    text: async (path) => textOf(await (await send(path)).text()),
  };
}

const textOf = (html) => html.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

async function signUp(company, username) {
  const member = visitor();
  const email = `${username}@example.com`;
  const form = { company, username, email, password: PASSWORD, confirmation: PASSWORD };
  expect((await member.post("/auth/signup", form)).status).toBe(303);
  return member;
}

async function addInvoice(member, number, customer, due) {
  const response = await member.post("/invoice/save", {
    number,
    customer,
    due,
    status: "paid",
    "lines[0].description": "Design",
    "lines[0].quantity": "3",
    "lines[0].price": "400.10",
    "lines[1].description": "Hosting",
    "lines[1].quantity": "1",
    "lines[1].price": "19.90",
  });
  expect(response.status).toBe(303);
  return response.headers.get("location").split("/").at(-1);
}

async function statuses(member) {
  const { items } = await member.json("/api/invoice?sort=number");
  return items.map(({ status }) => status);
}

/** The newest mail to an address whose subject matches, once a worker has delivered it. */
function mailTo(address, subject = /./) {
  const matches = (mail) => mail.to[0].address === address && subject.test(mail.subject);
  return vi.waitUntil(() => readPreviews(app.root).find(matches), 30_000);
}

const tokenIn = ({ text }) => text.match(/token=([\w-]+)/)[1];

it("takes under 150 lines beside the domain classes", () => {
  const lines = edits
    .filter(({ file }) => !file.startsWith("app/domain/"))
    .flatMap(({ language, body }) =>
      body
        .trimEnd()
        .split("\n")
        .filter((line) => language !== "diff" || line.startsWith("+")),
    );
  expect(lines.length).toBeLessThan(150);
});

it("builds the files of examples/invoicing (--update renews them)", async () => {
  const files = new Set(edits.filter(({ verb }) => verb === "file").map(({ file }) => file));
  for (const file of files) await expect(app.read(file)).toMatchFileSnapshot(join(EXAMPLE, file));
  expect(new Set(listFiles(EXAMPLE))).toEqual(new Set([...files, "README.md"]));
});

it("passes the app's own checks, and has nothing to regenerate", async () => {
  await app.check();
  await app.ok("generate-all * --check");
});

describe("two companies at work", () => {
  let ada, bob, late, early, draft, bobs;

  beforeAll(async () => {
    server = await app.serve();
    ada = await signUp("Acme", "ada");
    bob = await signUp("Bolt", "bob");
  });

  it("import their customers from CSV", async () => {
    const body = tutorial.match(/^```csv\n([^]*?)^```/m)[1];
    for (const member of [ada, bob]) {
      const init = { method: "POST", headers: { "content-type": "text/csv" }, body };
      expect(await (await member.send("/api/customer/import", init)).json()).toMatchObject({
        created: 2,
      });
      expect((await member.json("/api/customer")).total).toBe(2);
    }
  });

  it("edit an invoice with its lines, and see its total in the list", async () => {
    late = await addInvoice(ada, "A-1", 1, "2001-01-31");
    early = await addInvoice(ada, "A-2", 2, "2999-01-31");
    draft = await addInvoice(ada, "A-3", 2, "2001-01-31");
    bobs = await addInvoice(bob, "A-1", 3, "2001-01-31");
    const [line] = (await ada.json(`/api/invoice/${late}`)).lines;
    await ada.post(`/invoice/update/${late}`, { "lines[0].id": line.id, "lines[0].quantity": 4 });
    expect(await ada.text("/invoice?sort=number")).toMatch(/A-1 .*? 1620\.30 .*A-2 .*? 1220\.20/);
    expect(await statuses(ada)).toEqual(["draft", "draft", "draft"]);
  });

  it("cannot reach each other's records", async () => {
    for (const action of ["show", "edit", "history"])
      expect((await bob.send(`/invoice/${action}/${late}`)).status).toBe(404);
    for (const action of ["send", "markPaid", "delete"])
      expect((await bob.post(`/invoice/${action}/${late}`)).status).toBe(404);
    expect((await bob.post(`/invoice/update/${bobs}`, { customer: 1 })).status).toBe(422);
    expect(await bob.text("/invoice/export")).not.toContain("A-2");
  });

  it("send an invoice to its customer", async () => {
    expect((await ada.send(`/invoice/send/${late}`)).status).toBe(405);
    await ada.post(`/invoice/send/${late}`);
    expect(await ada.text(`/invoice/show/${late}`)).toContain("way to accounts@bakery.example");
    const mail = await mailTo("accounts@bakery.example", /A-1 from Acme/);
    expect(mail.text).toMatch(/4 × Design: 1600\.40.*Please pay 1620\.30 by Jan 31, 2001/s);
    await ada.post(`/invoice/send/${early}`);
    await bob.post(`/invoice/send/${bobs}`);
    expect(await statuses(ada)).toEqual(["sent", "sent", "draft"]);
  });

  it("have their overdue invoices flagged by the job", async () => {
    app.write(
      "scripts/night.ts",
      `import { FlagOverdueJob } from "../app/jobs/FlagOverdueJob.js";
export default () => FlagOverdueJob.enqueue();`,
    );
    await app.ok("run-script night");
    await expect.poll(() => statuses(ada), { timeout: 30_000 }).toContain("overdue");
    await expect.poll(() => statuses(bob), { timeout: 30_000 }).toEqual(["overdue"]);
    expect(await statuses(ada)).toEqual(["overdue", "sent", "draft"]);
  });

  it("see their own sums on the dashboard", async () => {
    expect(await ada.text("/dashboard")).toContain(
      "Not yet sent 1220.20 Awaiting payment 1220.20 Overdue 1620.30",
    );
    expect(await bob.text("/dashboard")).toContain(
      "Not yet sent 0.00 Awaiting payment 0.00 Overdue 1220.20",
    );
    expect((await visitor().send("/dashboard")).headers.get("location")).toContain("/auth/login");
  });

  it("mark several invoices as paid at once, but not another's", async () => {
    const markPaid = (...ids) =>
      ada.post("/invoice/applyToSelected", [
        ["action", "markPaid"],
        ...ids.map((id) => ["ids", id]),
      ]);
    expect(await ada.text("/invoice")).toContain("Mark as paid");
    expect((await markPaid(draft, bobs)).status).toBe(404);
    expect((await markPaid(late, early)).status).toBe(303);
    expect(await statuses(ada)).toEqual(["paid", "paid", "draft"]);
    expect(await statuses(bob)).toEqual(["overdue"]);
  });

  it("read who changed an invoice", async () => {
    const { items } = await ada.json(`/api/invoice/${late}/history`);
    expect(items).toMatchObject([
      { by: "ada", changes: { status: { to: "paid" } } },
      { by: null, changes: { status: { to: "overdue" } } },
      { by: "ada", changes: { status: { to: "sent" } } },
      { by: "ada", changes: { "lines#1.quantity": { from: 3, to: 4 } } },
      { by: "ada", event: "insert" },
    ]);
  });

  it("reset a forgotten password", async () => {
    await ada.post("/auth/confirmEmail", { token: tokenIn(await mailTo("ada@example.com")) });
    const guest = visitor();
    await guest.post("/auth/forgotPassword", { email: "ada@example.com" });
    const token = tokenIn(await mailTo("ada@example.com", /password/i));
    const password = "battery staple";
    await guest.post("/auth/resetPassword", { token, password, confirmation: password });
    expect((await ada.send("/api/invoice")).status).toBe(401);
    await guest.post("/auth/login", { username: "ada", password });
    expect(await statuses(guest)).toHaveLength(3);
  });
});
