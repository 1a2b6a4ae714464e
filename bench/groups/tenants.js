import {
  FIELDS,
  fill,
  insertRaces,
  packageCommand,
  sangreal,
  SECRET,
  withNumbers,
} from "../apps.js";
import { checkIds } from "../pages.js";
import { report } from "../report.js";
import { requestRates, serving } from "../servers.js";
import { ROWS } from "../sizes.js";

export const peers = ["wrk"];

const TENANTS = 1000;
const MEMBER = { username: "ada", password: "correct horse battery" };
const MEMBERS_TENANT = 500;

/** The tenants take turns, so that one's rows are spread over the whole table. */
function tenantApp(apps) {
  const cwd = apps.blank("racer");
  for (const line of [
    "security-quick-start --tenant Company",
    `create-domain-class Race ${FIELDS} company:Company --scoped-by company`,
    "generate-all Race",
    "create-migration",
    "prod migrate",
    "package",
  ])
    sangreal(cwd, line, SECRET);
  fill(
    cwd,
    `${withNumbers(TENANTS)} insert into company (name) select 'Club' || n from numbers;
    ${insertRaces(ROWS.large, { company_id: `(n - 1) % ${TENANTS} + 1` })}`,
  );
  const options = `--tenant Club${MEMBERS_TENANT} --role company-member --password-stdin`;
  sangreal(cwd, `prod create-user ${MEMBER.username} ${options}`, SECRET, MEMBER.password);
  return { command: packageCommand, cwd, env: SECRET };
}

/** Logs in through the form, and checks that the list has the tenant's rows and no others. */
async function logIn({ origin, url }) {
  const body = new URLSearchParams(MEMBER);
  const response = await fetch(url, { method: "POST", body, redirect: "manual" });
  if (response.status !== 303) throw new Error(`Logging in gave ${response.status}`);
  const cookies = response.headers.getSetCookie().map((each) => each.split(";")[0]);
  const headers = { cookie: cookies.join("; ") };
  const list = await fetch(`${origin}/race`, { headers });
  const ids = Array.from({ length: 10 }, (_, n) => MEMBERS_TENANT + n * TENANTS);
  checkIds(await list.text(), ids, list.url);
  return headers;
}

export async function measure({ apps, has }) {
  if (!has("wrk")) return;
  const app = tenantApp(apps);
  const headers = await serving({ ...app, path: "/auth/login", shows: "password" }, logIn);
  const [member, open] = await requestRates([
    { ...app, path: "/race", shows: `Race ${MEMBERS_TENANT}`, headers },
    apps.packaged(1000),
  ]);
  report("List page, a member of one tenant among 1,000", member, "No login", open, 0.5);
}
