import { randomBytes } from "node:crypto";
import { UserError } from "../../model/diagnostics.js";
import { suggest } from "../../model/suggest.js";
import { addressOf } from "../database/open.js";

const DB_CREATE = ["create-drop", "update", "validate", "migrate", "none"] as const;

interface Options {
  /** What the pages call the application. */
  name: string;
  /** The language of visitors who ask for none that the app has. */
  locale: string;
  /** The largest request body in bytes, not counting the uploads that a class allows. */
  maxBodySize: number;
  /** Response headers to add or replace; null removes one. */
  headers: Record<string, string | null>;
  /** Where the app is mounted, such as `/races`. */
  basePath: string;
  /** How many proxies stand in front of the app. Their `X-Forwarded-` headers are believed. */
  trustProxy: number | boolean;
  session: { idleMinutes: number };
  /** The browser for functional tests, if it is not on PATH. */
  chromiumPath?: string;
  dataSource: { url: string; dbCreate: (typeof DB_CREATE)[number] };
  logging: { requests: boolean; sql: boolean; format: "text" | "json" };
}

type Overrides = { [Name in keyof Options]?: Partial<Options[Name]> };

/** The default export of `config/application.ts`. An environment overrides the shared options. */
export interface Config extends Overrides {
  environments: Record<string, Overrides>;
}

export interface Settings extends Options {
  /** The folder that a SQLite path starts from. */
  root: string;
  environment: string;
  /** Whether real people may reach it: any environment but development and test. */
  isDeployed: boolean;
  secret: string;
}

function refuse(message: string, hint?: string): never {
  throw new UserError([{ location: { file: "config/application.ts" }, message, hint }]);
}

function dataSourceOf(config: Config, environment: string): Options["dataSource"] {
  // Tests empty their database, so a URL meant for another environment must never reach them.
  const isTest = environment === "test";
  const url = isTest ? process.env.TEST_DATABASE_URL : process.env.DATABASE_URL;
  return {
    url: isTest ? "sqlite::memory:" : "",
    dbCreate: isTest ? "create-drop" : environment === "development" ? "update" : "migrate",
    ...(!isTest && config.dataSource),
    ...config.environments[environment]?.dataSource,
    ...(url && { url }),
    ...(!isTest && process.env.DB_CREATE && { dbCreate: process.env.DB_CREATE as "none" }),
  };
}

function checkDataSource(
  config: Config,
  { environment, root, dataSource: { url, dbCreate } }: Settings,
): void {
  if (!DB_CREATE.includes(dbCreate))
    refuse(`unknown dbCreate "${dbCreate}"`, suggest(String(dbCreate), DB_CREATE));
  if (environment === "production" && dbCreate === "create-drop") {
    refuse(
      'production refuses dbCreate "create-drop", which would delete its data',
      'Use "migrate".',
    );
  }
  if (environment !== "test" || addressOf(url, root) === ":memory:") return;
  const place = (each: string): string =>
    addressOf(each, root).replace(/^(localhost|\[::1\]):/, "127.0.0.1:");
  const others = Object.entries(config.environments).flatMap(([name, { dataSource }]) =>
    name === "test" ? [] : (dataSource?.url ?? []),
  );
  if (
    [...others, config.dataSource?.url, process.env.DATABASE_URL].some(
      (other) => other && place(other) === place(url),
    )
  ) {
    refuse(
      `tests would empty ${addressOf(url, root)}, which another environment or DATABASE_URL uses`,
      "Give them a database of their own.",
    );
  }
}

export function resolveSettings(config: Config, environment: string, root: string): Settings {
  const own = Object.hasOwn(config.environments, environment) && config.environments[environment];
  if (!own)
    refuse(
      `no environment "${environment}"`,
      suggest(environment, Object.keys(config.environments)),
    );
  const isDeployed = environment !== "development" && environment !== "test";
  const { APP_SECRET, BASE_PATH, TRUST_PROXY } = process.env;
  const settings = {
    name: "Application",
    locale: "en",
    maxBodySize: 1024 * 1024,
    basePath: "",
    trustProxy: 0,
    ...config,
    ...own,
    ...(BASE_PATH && { basePath: BASE_PATH }),
    ...(TRUST_PROXY && { trustProxy: TRUST_PROXY === "true" || Number(TRUST_PROXY) || 0 }),
    headers: { ...config.headers, ...own.headers },
    session: { idleMinutes: 30, ...config.session, ...own.session },
    dataSource: dataSourceOf(config, environment),
    logging: {
      requests: environment !== "test",
      sql: false,
      format: isDeployed ? "json" : "text",
      ...config.logging,
      ...own.logging,
    },
    root,
    environment,
    isDeployed,
    secret: APP_SECRET || randomBytes(32).toString("hex"),
  } as Settings;
  settings.basePath = settings.basePath.replace(/\/$/, "");
  if (!/^(\/[\w~-][\w.~-]*)*$/.test(settings.basePath))
    refuse(`"${settings.basePath}" cannot be a base path`, 'For example: "/races"');
  checkDataSource(config, settings);
  return settings;
}
