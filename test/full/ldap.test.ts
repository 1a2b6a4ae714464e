import { setTimeout as delay } from "node:timers/promises";
import { Attribute, Change } from "ldapts";
import { beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import { ldapRealm } from "../../dist/runtime/security/index.js";
import { policyOf } from "../../dist/runtime/security/rules.js";
import { SECURITY } from "../../dist/runtime/security/state.js";
import { actAs } from "../../dist/runtime/testing/index.js";
import { testApplication } from "../../dist/runtime/testing/setup.js";
import { generatedApp } from "../support/app.ts";
import { startDirectory } from "../support/ldap.ts";

const PASSWORD = "correct horse";
const ADA = "uid=ada,dc=test";
const PERSON = {
  objectClass: ["inetOrgPerson", "extensibleObject"],
  cn: "ada",
  sn: "ada",
  userPassword: PASSWORD,
};
const ENTRIES = `dn: dc=test
objectClass: dcObject
objectClass: organization
o: Test

dn: cn=staff,dc=test
objectClass: groupOfNames
member: ${ADA}

dn: ${ADA}
objectClass: inetOrgPerson
objectClass: extensibleObject
cn: ada
sn: ada
userPassword: ${PASSWORD}
`;
const POLICY = `
dn: cn=policy,dc=test
objectClass: device
objectClass: pwdPolicy
pwdAttribute: userPassword
pwdLockout: TRUE
pwdMaxFailure: 2
pwdLockoutDuration: 3
`;
const MANAGER = { bindDn: "cn=admin,dc=test", bindPassword: "manager" };
let app, directory;

beforeAll(async () => {
  const folder = await generatedApp({ Race: "name!: string;" });
  await folder.ok("security-quick-start");
  app = await folder.load();
});
beforeEach(async () => {
  await app.reset();
  actAs(null);
});

const realmWith = (settings) =>
  ldapRealm({
    url: directory.url,
    userBase: "dc=test",
    groupBase: "dc=test",
    permissions: { staff: ["race:*"] },
    ...settings,
  });
function use(realm, changes) {
  const { security } = app.definition;
  SECURITY.get().policy = policyOf(
    { ...security, realms: [...security.realms, realm], ...changes },
    {},
    ".",
  );
}
async function open({ hasPolicy = false, ...settings } = {}) {
  directory = await (hasPolicy
    ? startDirectory(ENTRIES + POLICY, { policy: "cn=policy,dc=test" })
    : startDirectory(ENTRIES));
  onTestFinished(directory.close);
  use(realmWith(settings));
}
const set = (values) =>
  directory.manage((client) =>
    client.modify(
      ADA,
      Object.entries(values).map(
        ([type, value]) =>
          new Change({
            operation: "replace",
            modification: new Attribute({ type, values: [String(value)] }),
          }),
      ),
    ),
  );

const send = async (path, headers, init) =>
  (await testApplication()).fetch(new Request(`http://localhost${path}`, { headers, ...init }));
const post = (path, form, headers) =>
  send(path, headers, { method: "POST", body: new URLSearchParams(form) });
const logIn = (form) => post("/auth/login", { username: "ada", password: PASSWORD, ...form });

/** The headers of a session, a remembered login and an API token. */
async function logins() {
  const cookies = (await logIn({ rememberMe: "on" })).headers.getSetCookie();
  const [session, remembered] = ["session=", "rememberMe="].map((name) => ({
    cookie: cookies.find((each) => each.startsWith(name)).split(";")[0],
  }));
  const headers = { ...session, accept: "application/json", "content-type": "application/json" };
  const created = await send("/auth/createToken", headers, { method: "POST", body: "{}" });
  expect(created.status).toBe(201);
  return [session, remembered, { authorization: `Bearer ${(await created.json()).token}` }];
}
const statusesOf = (all) =>
  Promise.all(all.map(async (headers) => (await send("/api/race", headers)).status));
const [VALID, ENDED] = [Array(3).fill(200), Array(3).fill(401)];

it.each([
  ["stock", {}],
  ["readable passwords", MANAGER],
  ["a password policy", { hasPolicy: true }],
])("a new password, or a new entry of that name, ends logins (%s)", async (_, settings) => {
  await open(settings);
  const first = await logins();
  await logIn({ password: "wrong" });
  expect(await statusesOf(first)).toEqual(VALID);
  await set({ userPassword: "another one" });
  expect(await statusesOf(first)).toEqual(ENDED);

  await set({ userPassword: PASSWORD });
  const second = await logins();
  await directory.manage((client) => client.del(ADA).then(() => client.add(ADA, PERSON)));
  expect(await statusesOf(second)).toEqual(ENDED);
});

it("logins stored by 0.1.0 hold, until the password changes", async () => {
  await open();
  const realm = realmWith();
  const accountOf = async (name) => ({ ...(await realm.accountOf(name)), credentials: `${ADA},,` });
  use({ ...realm, accountOf });
  const stored = await logins();
  use(realm);
  expect([await statusesOf(stored), await statusesOf(stored)]).toEqual([VALID, VALID]);
  await set({ userPassword: "another one" });
  expect(await statusesOf(stored)).toEqual(ENDED);
});

it("a password policy's lock holds for as long as it says", async () => {
  await open({ hasPolicy: true });
  const [, , token] = await logins();
  for (const password of ["wrong", "wrong again", PASSWORD])
    expect((await logIn({ password })).status).toBe(401);
  expect(await statusesOf([token])).toEqual([401]);
  await delay(4000);
  expect(await statusesOf([token])).toEqual([200]);
  expect((await logIn()).status).toBe(303);
  await set({ pwdAccountLockedTime: "000001010000Z" });
  expect([(await logIn()).status, ...(await statusesOf([token]))]).toEqual([401, 401]);
});

const windowsTime = (days) => BigInt(Date.now() + days * 86_400_000 + 11_644_473_600_000) * 10_000n;
const COMPUTED = "msDS-User-Account-Control-Computed";

it.each([
  ["disabled", { userAccountControl: 514 }, false],
  ["locked out", { [COMPUTED]: 16 }, false],
  ["locked out, by its time alone", { lockoutTime: windowsTime(0) }, false],
  ["no longer locked out", { lockoutTime: windowsTime(-1), [COMPUTED]: 0 }, true],
  ["past its password's expiry", { [COMPUTED]: 8_388_608 }, false],
  ["expired", { accountExpires: windowsTime(-1) }, false],
  ["yet to expire", { accountExpires: windowsTime(1), userAccountControl: 512 }, true],
  ["never expiring", { accountExpires: 2n ** 63n - 1n, lockoutTime: 0 }, true],
])("an Active Directory account that is %s", async (_, values, isUsable) => {
  await open();
  await set({ pwdLastSet: windowsTime(-9), accountExpires: 0 });
  const before = await logins();
  await set(values);
  expect(await statusesOf(before)).toEqual(isUsable ? VALID : ENDED);
  expect((await logIn()).status).toBe(isUsable ? 303 : 401);
});

it("while the directory is down, visitors get 503, no failure counts and logout works", async () => {
  await open();
  await app.User.create({ username: "local", password: PASSWORD });
  const [kept, [leaving]] = [await logins(), await logins()];
  await directory.close();
  expect(await statusesOf(kept)).toEqual([503, 503, 503]);
  expect((await send("/race", leaving)).status).toBe(503);
  expect((await send("/auth/login", leaving)).status).toBe(200);
  expect((await post("/auth/logout", {}, leaving)).status).toBe(303);
  for (let attempt = 0; attempt < 7; attempt += 1) {
    const response = await logIn();
    expect([response.status, await response.text()]).toEqual([
      503,
      expect.stringContaining("cannot be reached (ECONNREFUSED)"),
    ]);
  }
  expect((await logIn({ username: "local" })).status).toBe(303);

  await directory.start();
  expect(await statusesOf([...kept, leaving])).toEqual([...VALID, 401]);
  expect((await logIn()).status).toBe(303);
});

it.each(["atLeastOne", "firstSuccessful"])(
  "an outage opens no other realm to endless guessing (%s)",
  async (strategy) => {
    await open();
    use(realmWith(), { strategy });
    await app.User.create({ username: "local", password: PASSWORD });
    await directory.close();
    for (const password of [..."abcde", PASSWORD])
      expect((await logIn({ username: "local", password })).status).toBe(503);
    await directory.start();
    expect((await logIn({ username: "local" })).status).toBe(303);
  },
);

it("StartTLS and ldaps:// trust the given CA alone, and only for the certificate's own host", async () => {
  await open();
  const { ca, secureUrl, url } = directory;
  const outcome = async (settings) => {
    use(realmWith(settings));
    const response = await logIn();
    return /cannot be reached \((\w+)\)/.exec(await response.text())?.[1] ?? response.status;
  };
  expect(await outcome({ startTls: true, ca, ...MANAGER })).toBe(303);
  expect(await outcome({ url: secureUrl, ca })).toBe(303);
  expect(await outcome({ startTls: true })).toBe("DEPTH_ZERO_SELF_SIGNED_CERT");
  expect(await outcome({ url: secureUrl })).toBe("DEPTH_ZERO_SELF_SIGNED_CERT");
  expect(await outcome({ url: url.replace("127.0.0.1", "localhost"), startTls: true, ca })).toBe(
    "ERR_TLS_CERT_ALTNAME_INVALID",
  );
  expect(await outcome({ ...MANAGER, bindPassword: "stale" })).toBe("InvalidCredentialsError");
  expect(() => use(realmWith({ ca }))).toThrow("ldap:// is not encrypted");
  expect(() => use(realmWith({ startTls: true, ca: "ca.pem" }))).toThrow("not a PEM certificate");
});
