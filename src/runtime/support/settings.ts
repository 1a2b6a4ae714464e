import { randomBytes } from "node:crypto";
import { UserError } from "../../model/diagnostics.js";
import { suggest } from "../../model/suggest.js";
import { LOG_LEVELS, type LogLevel } from "./log.js";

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
  /** A session ends after this long without a request: 30 minutes by default. */
  session: { idleMinutes: number };
  /** The browser for functional tests, if it is not on PATH. */
  chromiumPath?: string;
  /**
   * The database, and what is done to its schema at start. `DATABASE_URL` replaces `url`. Tests
   * read only their own environment's, or `TEST_DATABASE_URL`.
   */
  dataSource: { url: string; dbCreate: (typeof DB_CREATE)[number] };
  /** Whether requests and SQL are logged, as text or JSON, and from which level up. */
  logging: { requests: boolean; sql: boolean; format: "text" | "json"; level: LogLevel };
  /** Other origins whose pages may call the app. `CORS_ORIGINS` replaces the list. */
  cors: {
    /** Such as `https://app.example.com`, or `*` for any. */
    origins: readonly string[];
    /** Whether they may send the visitor's cookies and read the answer. */
    credentials: boolean;
  };
}

type Overrides = { [Name in keyof Options]?: Partial<Options[Name]> };

/**
 * The default export of `config/application.ts`. An environment overrides the shared options.
 *
 * @example
 * export default {
 *   name: "Racetrack",
 *   environments: {
 *     development: { dataSource: { url: "sqlite:data/development.db" } },
 *     test: {},
 *     production: { trustProxy: 1 },
 *   },
 * } satisfies Config;
 */
export interface Config extends Overrides {
  /** By name, what each environment overrides. The app starts only in one that is listed. */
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

export function refuseSetting(message: string, hint?: string): never {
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

function checkDataSource({ environment, dataSource: { dbCreate } }: Settings): void {
  if (!DB_CREATE.includes(dbCreate))
    refuseSetting(`unknown dbCreate "${dbCreate}"`, suggest(String(dbCreate), DB_CREATE));
  if (environment === "production" && dbCreate === "create-drop") {
    refuseSetting(
      'production refuses dbCreate "create-drop", which would delete its data',
      'Use "migrate".',
    );
  }
}

/** Origins are compared as a browser spells them, so `https://App.example.com:443/` is tidied. */
function corsOf({ origins = [], credentials = false }: Partial<Options["cors"]>): Options["cors"] {
  const listed = process.env.CORS_ORIGINS?.split(",")
    .map((each) => each.trim())
    .filter(Boolean);
  const refuse = (message: string, hint: string): never => {
    if (listed?.length) throw new UserError(`CORS_ORIGINS: ${message}`, hint);
    return refuseSetting(`cors: ${message}`, hint);
  };
  const toOrigin = (written: string): string => {
    if (written === "*")
      return credentials
        ? refuse(
            '"*" with credentials would let any site act as your visitors',
            "Name each origin.",
          )
        : written;
    const url = URL.parse(written);
    const origin = url && `${url.protocol}//${url.host}`;
    if (url?.host && !url.host.includes("*") && origin === url.href.replace(/\/$/, ""))
      return origin;
    return refuse(
      `"${written}" is not an origin`,
      "Write a scheme and a host, with no path: https://app.example.com",
    );
  };
  return { origins: (listed?.length ? listed : [origins].flat()).map(toOrigin), credentials };
}

export function resolveSettings(config: Config, environment: string, root: string): Settings {
  const own = Object.hasOwn(config.environments, environment) && config.environments[environment];
  if (!own)
    refuseSetting(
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
    cors: corsOf({ ...config.cors, ...own.cors }),
    logging: {
      requests: environment !== "test",
      sql: false,
      level: "info",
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
    refuseSetting(`"${settings.basePath}" cannot be a base path`, 'For example: "/races"');
  const { level } = settings.logging;
  if (!LOG_LEVELS.includes(level))
    refuseSetting(`unknown log level "${level}"`, suggest(level, LOG_LEVELS));
  checkDataSource(settings);
  return settings;
}
