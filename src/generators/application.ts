import { DATABASES, type DatabaseKind } from "../model/databases.js";
import { UsageError } from "../model/diagnostics.js";
import { naturalName } from "../model/names.js";
import type { Plan } from "./plan.js";

/** The owner of the files that `create-app` writes. No class can have this name. */
const APP_OWNER = "_app";

const GROUP = "app/";
const VIEWS_ONLY = /^(app\/views|public)\//;

export interface AppOptions {
  name: string;
  profile: "web" | "rest-api";
  database: DatabaseKind;
  security?: { email?: boolean };
  /** The vendored Sangreal, relative to the app. */
  tarball: string;
  /** The versions of the packages that the app depends on, by name. */
  versions: Record<string, string>;
}

export function checkAppName(name: string): void {
  if (/^[\p{L}\p{N}][\p{L}\p{M}\p{N} _.-]{0,99}$/u.test(name) && !/[ .]$/.test(name)) return;
  const hint = "Use letters, digits, spaces, dots and hyphens: sangreal create-app racetrack";
  throw new UsageError(`${JSON.stringify(name)} cannot be the name of an app`, hint);
}

function packageName(name: string): string {
  const plain = name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const safe = plain.replace(/[^a-z\d_.-]+/g, "-").replace(/^[-_.]+|-+$/g, "") || "app";
  // A package of this name would import itself in place of its dependency.
  return ["sangreal", "hono", "kysely", "vitest"].includes(safe) ? `${safe}-app` : safe;
}

function databaseData(kind: DatabaseKind, name: string): object {
  const { port, developmentUrl } = DATABASES[kind];
  return {
    kind,
    server: port === null ? null : { name, port },
    developmentUrl: developmentUrl(name),
  };
}

/** `templates` names those in force under `app/`; each goes to the same path in the app. */
export function planApplication(
  { name, profile, database, security, tarball, versions }: AppOptions,
  templates: string[],
): Plan {
  const hasViews = profile === "web";
  const data = {
    appName: name,
    title: naturalName(name),
    packageName: packageName(name),
    hasViews,
    hasSecurity: security !== undefined,
    hasEmail: security?.email ?? false,
    database: databaseData(database, packageName(name).replace(/\W/g, "_").slice(0, 32)),
    tarball,
    versions,
  };
  return {
    files: templates
      .map((template) => ({
        path: template.slice(GROUP.length),
        template,
        data,
        owner: APP_OWNER,
        generator: "app",
      }))
      .filter(({ path }) => hasViews || !VIEWS_ONLY.test(path)),
    complete: [{ owner: APP_OWNER, generator: "app" }],
  };
}
