import crypto from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { PlannedFile } from "../generators/plan.js";
import { MANIFEST, PACKAGE_ROOT } from "../package-info.js";
import type { Tarball } from "./tarball.js";

/** What the build makes of our own lockfile: its packages and Sangreal itself, in npm's order. */
export const TESTED_PACKAGES = join(PACKAGE_ROOT, "dist/tested-packages.json");
export const OWN_FOLDER = "node_modules/sangreal";

type Ranges = Record<string, string>;

/** What a package.json and an entry of a lockfile have in common. */
interface Package {
  name?: string;
  version?: string;
  resolved?: string;
  integrity?: string;
  license?: string;
  dependencies?: Ranges;
  devDependencies?: Ranges;
  optionalDependencies?: Ranges;
  peerDependencies?: Ranges;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
  engines?: Ranges;
}

/** By their folders, such as `node_modules/hono`. The project's own is the empty one. */
type Packages = Record<string, Package>;

type Kind = "dev" | "optional" | "peer";
interface Need {
  name: string;
  kinds: Kind[];
}

function needsOf(entry: Package = {}): Need[] {
  const needs = (ranges: Ranges | undefined, ...kinds: Kind[]): Need[] =>
    Object.keys(ranges ?? {}).map((name) => ({ name, kinds }));
  return [
    ...needs(entry.dependencies),
    ...needs(entry.devDependencies, "dev"),
    ...needs(entry.optionalDependencies, "optional"),
    // An optional peer is installed only if something else needs it.
    ...needs(entry.peerDependencies, "peer").filter(
      ({ name }) => !entry.peerDependenciesMeta?.[name]?.optional,
    ),
  ];
}

/** The folder in which Node finds a package from the folder of another. */
function folderOf(packages: Packages, name: string, from: string): string | undefined {
  const folder = `${from && `${from}/`}node_modules/${name}`;
  if (Object.hasOwn(packages, folder)) return folder;
  const outer = from.slice(0, Math.max(0, from.lastIndexOf("/node_modules/")));
  return from ? folderOf(packages, name, outer) : undefined;
}

/** The folders that the project needs without any need of the `omitted` kinds. */
function needed(packages: Packages, ...omitted: Kind[]): Set<string> {
  const folders = new Set([""]);
  for (const from of folders) {
    for (const { name, kinds } of needsOf(packages[from])) {
      const folder = folderOf(packages, name, from);
      if (folder && !kinds.some((kind) => omitted.includes(kind))) folders.add(folder);
    }
  }
  return folders;
}

/** Only the packages that the project needs, with the flags that `npm ci --omit` goes by. */
function pruned(packages: Packages): Packages {
  const all = needed(packages);
  const withoutDev = needed(packages, "dev");
  const withoutOptional = needed(packages, "optional");
  const withoutEither = needed(packages, "dev", "optional");
  const withoutPeer = needed(packages, "peer");
  const entries = Object.entries(packages).filter(([folder]) => all.has(folder));
  return Object.fromEntries(
    entries.map(([folder, entry]) => {
      const dev = !withoutDev.has(folder);
      const optional = !withoutOptional.has(folder);
      const devOptional = !dev && !optional && !withoutEither.has(folder);
      const flags = { dev, optional, devOptional, peer: !withoutPeer.has(folder) };
      const raised = Object.entries(flags).filter(([, isRaised]) => isRaised);
      return [folder, inOrder({ ...entry, ...Object.fromEntries(raised) })];
    }),
  );
}

const FIRST_KEYS = ["name", "version", "resolved", "integrity", "dependencies"];

/** As npm writes an entry, so that its first install shows no change: plain values, then objects. */
function inOrder(entry: object): Package {
  const rank = ([key, value]: [string, unknown]): number => {
    const place = FIRST_KEYS.includes(key) ? FIRST_KEYS.indexOf(key) : FIRST_KEYS.length;
    return typeof value === "object" && !Array.isArray(value) ? 100 + place : place;
  };
  return Object.fromEntries(
    Object.entries(entry).sort((a, b) => rank(a) - rank(b) || (a[0] < b[0] ? -1 : 1)),
  );
}

/**
 * The first lockfile of an app: what its package.json needs of the packages that Sangreal is
 * tested with. Where a template asks for other packages or versions, `npm install` completes it.
 */
export function lockfileFor(manifest: Package, tarball: Tarball): PlannedFile {
  const { name, version, license, engines } = manifest;
  const { dependencies, devDependencies, optionalDependencies } = manifest;
  const resolved = `file:${tarball.path}`;
  const integrity = `sha512-${crypto.hash("sha512", tarball.content, "base64")}`;
  const tested = JSON.parse(readFileSync(TESTED_PACKAGES, "utf8")) as Packages;
  tested[OWN_FOLDER] = { ...tested[OWN_FOLDER], resolved, integrity };

  const ours: Ranges = {
    ...MANIFEST.dependencies,
    ...MANIFEST.devDependencies,
    sangreal: resolved,
  };
  const asked = { ...dependencies, ...devDependencies, ...optionalDependencies };
  for (const [each, range] of Object.entries(asked))
    if (range !== ours[each]) delete tested[`node_modules/${each}`];

  const app = {
    name,
    version,
    license,
    engines,
    dependencies,
    devDependencies,
    optionalDependencies,
  };
  const packages = pruned({ "": app, ...tested });
  const lockfile = { name, version, lockfileVersion: 3, requires: true, packages };
  // As bytes, so that --dry-run prints no diff of it.
  const content = Buffer.from(`${JSON.stringify(lockfile, null, 2)}\n`);
  return { path: "package-lock.json", content, ifAbsent: true };
}
