import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { execute, succeeding } from "../support/processes.ts";
import { CHECKOUT } from "../support/scratch.ts";

const BARE = "--no-install --no-git";
const LOCKFILE = "package-lock.json";

const packagesOf = (app) => JSON.parse(app.read(LOCKFILE)).packages;
const tarballOf = (app) => packagesOf(app)["node_modules/sangreal"].resolved.slice("file:".length);

function expectRightChecksum(app) {
  const checksum = hash("sha512", readFileSync(app.path(tarballOf(app))), "base64");
  expect(packagesOf(app)["node_modules/sangreal"].integrity).toBe(`sha512-${checksum}`);
}

it("holds the versions that we test, the tarball's checksum, and no address of a registry", () => {
  const app = blankApp();
  const ours = packagesOf(new Folder(CHECKOUT));
  const { "": _app, "node_modules/sangreal": _own, ...others } = packagesOf(app);
  for (const [folder, { version, integrity, resolved }] of Object.entries(others))
    expect([version, integrity, resolved], folder).toEqual([
      ours[folder].version,
      ours[folder].integrity,
      undefined,
    ]);
  expect(others).not.toHaveProperty(["node_modules/bullmq"]);
  expectRightChecksum(app);
});

it("has the binaries of every platform", () => {
  const packages = packagesOf(blankApp());
  const binaries = Object.values(packages).flatMap(({ optionalDependencies = {} }) =>
    Object.keys(optionalDependencies),
  );
  expect(binaries).toEqual(expect.arrayContaining(["@esbuild/darwin-arm64", "@esbuild/win32-x64"]));
  expect(binaries.filter((name) => !packages[`node_modules/${name}`])).toEqual([]);
});

it.each(["--profile web", "--profile rest-api --database postgres", "--database mysql"])(
  "is complete for npm with %s",
  async (options) => {
    const folder = new Folder();
    await folder.ok(`create-app shop ${BARE} ${options}`);
    const cwd = folder.path("shop");
    const { stdout } = await succeeding(
      execute("npm", ["ls", "--all", "--package-lock-only"], { cwd }),
    );
    expect(stdout).toContain("sangreal@");
    expect(stdout).not.toContain("extraneous");
  },
);

it("leaves to npm what a template asks for in another version", async () => {
  const manifest = '{ "dependencies": { "hono": "4.0.0", "sangreal": "file:{{tarball}}" } }';
  const folder = new Folder().write("house/app/package.json.hbs", manifest);
  await folder.ok(`create-app shop ${BARE} --templates ./house`);
  const has = (name) => `node_modules/${name}` in packagesOf(folder.inner("shop"));
  expect(["hono", "vitest", "kysely"].filter(has)).toEqual(["kysely"]);
});

it("is the app's own afterwards, and so is the tarball whose checksum it has", async () => {
  const app = blankApp();
  const tarball = tarballOf(app);
  const repacked = gzipSync(gunzipSync(readFileSync(app.path(tarball))), { level: 1 });
  app.write(tarball, repacked).remove(LOCKFILE);
  await app.ok(`create-app blank --inplace --force ${BARE}`);
  expectRightChecksum(app);

  app.write(LOCKFILE, "{}");
  for (const line of ["upgrade --force --no-install", `create-app --inplace --force ${BARE}`])
    await app.ok(line);
  expect(app.read(LOCKFILE)).toBe("{}");
  expect(repacked.equals(readFileSync(app.path(tarball)))).toBe(true);
});

it("stays with the app when the install fails, and the error says what to do", async () => {
  const folder = new Folder();
  const env = { npm_config_offline: "true", npm_config_cache: folder.path("empty") };
  const { code, stdout, stderr } = await folder.run("create-app shop --no-git", { env });
  expect([code, stderr]).toEqual([1, expect.stringContaining("created, but npm install failed")]);
  expect(stdout).toContain("Next:\n  cd shop\n  npm install\n");
  expectRightChecksum(folder.inner("shop"));
});
