import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { argon2id, bcrypt } from "hash-wasm";
import { describe, expect, it } from "vitest";
import { readText } from "../../dist/readers/text.js";
import {
  hashPassword,
  implies,
  iniRealm,
  matchesPath,
  verifyPassword,
} from "../../dist/runtime/security/index.js";
import { parseChain } from "../../dist/runtime/security/lists.js";
import { GrantedSubject } from "../../dist/runtime/security/subject.js";
import { Folder } from "../support/app.ts";

it.each([
  ["race", "race:edit:7", true],
  ["RACE:*", "race:Edit", true],
  ["race:edit,show:*", "race:show", true],
  ["*:show", "lap:show:1", true],
  ["race:", "race:edit", true],
  ["race:show", "race", false],
  ["race:show", "race:*", false],
  ["race:ed*", "race:edit", false],
  ["race:edit", "race:edit,show", false],
  ["race:edit, show", "race:show", false],
  ["race::7", "race:edit:7", false],
])("%s implies %s: %s", (held, wanted, result) => expect(implies(held, wanted)).toBe(result));

it.each([
  ["7%2C3", "7,3", true],
  ["7,3", "7,3", false],
  ["12%3A30", "12:30", true],
  ["100%", "100%", true],
  ["a%2Cb%2Cc", "a%2Cb,c", false],
  ["a%252Cb%2Cc", "a%2Cb,c", true],
])("a grant for %j opens the id %j: %j", (granted, id, result) => {
  const holder = new GrantedSubject({ permissions: [`stock:show:${granted}`] });
  expect(holder.isPermitted(["stock", "show", id])).toBe(result);
});

it.each(["", " ", ":::", "a:,:b"])("%j is no permission", (text) =>
  expect(() => implies(text, "a")).toThrow("not a permission"),
);

it.each([
  ["/a/**", "/a", true],
  ["/a/**", "/a.json", false],
  ["/a/**/c", "/a/b/\n/c/", true],
  ["/a/*", "/a/", true],
  ["/a/*", "/a", false],
  ["/a/?", "/a/bc", false],
  ["/a", "/a/", false],
  ["/**.pdf", "/x/y.pdf", false],
  ["a", "/a", false],
  ["/a.{b}", "/a.{b}", true],
  [`/${"*a".repeat(40)}b`, `/${"a".repeat(3000)}`, false],
])("pattern %# matches as Ant's does", (pattern, path, result) =>
  expect(matchesPath(pattern, path)).toBe(result),
);

describe("passwords", () => {
  const password = "Grüße 😀";
  const digest = (algorithm, salt, rounds) =>
    Array.from({ length: rounds }).reduce(
      (bytes) => createHash(algorithm).update(bytes).digest(),
      Buffer.from(salt + password),
    );
  const salt = Buffer.alloc(16, 7);

  it.each([
    ["Argon2id", () => hashPassword(password)],
    ["a bare digest", () => digest("sha1", "", 1).toString("hex")],
    [
      "a salted one",
      () => digest("sha512", "ab", 9).toString("base64"),
      { algorithm: "SHA-512", iterations: 9, salt: "ab", encoding: "base64" },
    ],
    ["$shiro1$", () => `$shiro1$SHA-256$50$YWI=$${digest("sha256", "ab", 50).toString("base64")}`],
    ["$shiro2$ bcrypt", async () => `$shiro2${await bcrypt({ password, salt, costFactor: 4 })}`],
    [
      "$shiro2$ Argon2",
      async () =>
        `$shiro2${await argon2id({ password, salt, memorySize: 64, iterations: 1, parallelism: 2, hashLength: 32, outputType: "encoded" })}`.replace(
          "m=64,t=1",
          "t=1,m=64",
        ),
    ],
  ])("verify against %s", async (_, make, legacy) => {
    const stored = await make();
    expect([
      await verifyPassword(password, stored, legacy),
      await verifyPassword(`${password} `, stored, legacy),
    ]).toEqual([true, false]);
  });

  it.each([
    "",
    "$",
    "$shiro1$SHA-256$1$$",
    "$shiro1$SHA-256$99999999999$$AA==",
    "$argon2id$v=19$m=99999999,t=1,p=1$YWJjZGVmZ2g$YWJj",
  ])("never verify against %j", async (stored) => {
    expect([await verifyPassword("", stored), await verifyPassword("x", stored)]).toEqual([
      false,
      false,
    ]);
  });
});

describe("shiro.ini", () => {
  const read = (text) => {
    const realm = iniRealm("shiro.ini");
    return { realm, rules: realm.start({ "shiro.ini": text }, ".") };
  };

  it("has users, roles and rules", async () => {
    const { realm, rules } = read(
      '; note\r\n[users]\r\nada\\ b : "a,""b", \\\r\n   staff, spare\r\n[roles]\r\nstaff = "race:edit,show", lap\r\n[urls]\r\n/x/** = anon',
    );
    expect(await realm.authenticate("ada b", 'a,"b')).toBe("ada b");
    expect(await realm.accountOf("ada b")).toMatchObject({
      roles: ["staff", "spare"],
      permissions: ["race:edit,show", "lap"],
    });
    expect(rules).toEqual([["/x/**", "anon", { file: "shiro.ini", line: 8, column: 1 }]]);
    expect(parseChain('roles["a,b"], perms["x:a,b", y]').map(({ args }) => args)).toEqual([
      ["a", "b"],
      ["x:a,b", "y"],
    ]);
  });

  it.each([
    ["[users]\na = x\na = y", "3:1: a is there twice"],
    ["[users]\n[users]", "2:1: [users] is there twice"],
    ["[users]\na =", "2:1: a line needs a key and a value"],
    ["[urls]\n/a = roles[a", "2:1: a bracket is never closed"],
    ["[urls]\n/a = roles[a], roles[b]", "2:1: roles is named twice"],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(`shiro.ini:${message}`));
});

describe("a credentialsMatcher in shiro.ini", () => {
  const sha256 = (bytes) => createHash("sha256").update(bytes).digest();
  const [once, twice] = [sha256("secret"), sha256(sha256("secret"))];
  const start = (main, stored, legacy = undefined) => {
    const realm = iniRealm("shiro.ini", legacy);
    const lines = main.replace("m = ", "m = org.apache.shiro.authc.credential.");
    realm.start(
      {
        "shiro.ini": `[main]\n${lines}\niniRealm.credentialsMatcher = $m\n[users]\nada = ${stored}`,
      },
      ".",
    );
    return realm;
  };

  it.each([
    ["m = Sha256CredentialsMatcher", once.toString("hex")],
    [
      "m = Sha256CredentialsMatcher\niniRealm.credentialsMatcher.hashIterations = 2",
      twice.toString("hex"),
    ],
    [
      "m = HashedCredentialsMatcher\nm.hashAlgorithmName = SHA-256\nm.hashIterations = 2\nm.storedCredentialsHexEncoded = false",
      twice.toString("base64"),
    ],
    ["m = PasswordMatcher", `$shiro1$SHA-256$2$$${twice.toString("base64")}`],
    ["m = OwnMatcher", once.toString("hex"), { algorithm: "SHA-256" }],
  ])("takes the password and never the digest: %j", async (main, stored, legacy) => {
    const realm = start(main, stored, legacy);
    expect([
      await realm.authenticate("ada", "secret"),
      await realm.authenticate("ada", stored),
    ]).toEqual(["ada", undefined]);
  });

  it.each([
    ["m = AllowAllCredentialsMatcher", /ini:2:1: the matcher .* is not supported/],
    ["m = HashedCredentialsMatcher", "ini:2:1: hashAlgorithmName must be"],
    ["m = Md5CredentialsMatcher\nm.hashSalted = true", "ini:3:1: hashSalted is not supported"],
    ["m = Md5CredentialsMatcher\nm.hashIterations = many", "ini:3:1: hashIterations must be"],
    ["m = PasswordMatcher\nhashes.privateSalt = YWI=", "ini:3:1: a private salt"],
    ["m = PasswordMatcher", "ini:5:1: the password of ada is not a hash"],
    ["m = Md5CredentialsMatcher", "ini:5:1: the password of ada is not a hash"],
    ["other = Md5CredentialsMatcher", "ini:3:1: [main] does not define m"],
  ])("refuses %j", (main, message) =>
    expect(() => start(main, once.toString("hex"))).toThrow(message),
  );
});

it.each([
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(text, "utf16le").swap16()],
])("a shiro.ini in %s reads like any other, in config/ or outside", async (_, encode) => {
  const folder = new Folder();
  writeFileSync(folder.path("shiro.ini"), encode("[users]\r\njosé = mañana"));
  for (const files of [{}, { "shiro.ini": readText(folder.root, "shiro.ini") }]) {
    const realm = iniRealm("./shiro.ini");
    realm.start(files, folder.root);
    expect(await realm.authenticate("josé", "mañana")).toBe("josé");
  }
});
