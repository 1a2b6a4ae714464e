import { randomBytes } from "node:crypto";
import { Refusal } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";

const DB_CREATE = ["create-drop", "update", "none"] as const;

interface Options {
  /** What the pages call the application. */
  name: string;
  /** The language of visitors who ask for none that the app has. */
  locale: string;
  /** The largest request body in bytes, not counting the uploads that a class allows. */
  maxBodySize: number;
  /** Response headers to add or replace; null removes one. */
  headers: Record<string, string | null>;
  dataSource: { url: string; dbCreate: (typeof DB_CREATE)[number] };
  logging: { requests: boolean; sql: boolean };
}

type Overrides = { [Name in keyof Options]?: Partial<Options[Name]> };

/** The default export of `config/application.ts`. An environment overrides the shared options. */
export interface Config extends Overrides {
  environments: Record<string, Overrides>;
}

export interface Settings extends Options {
  root: string;
  environment: string;
  secret: string;
}

const CONFIG_FILE = { file: "config/application.ts" };

export function resolveSettings(config: Config, environment: string, root: string): Settings {
  const own = Object.hasOwn(config.environments, environment) && config.environments[environment];
  if (!own) {
    const hint = suggest(environment, Object.keys(config.environments));
    throw new Refusal([
      { location: CONFIG_FILE, message: `no environment "${environment}"`, hint },
    ]);
  }
  // Tests empty their database, so a URL meant for another environment must never reach them.
  const url = environment === "test" ? undefined : process.env.DATABASE_URL;
  const settings = {
    name: "Application",
    locale: "en",
    maxBodySize: 1024 * 1024,
    ...config,
    ...own,
    headers: { ...config.headers, ...own.headers },
    dataSource: {
      url: "",
      dbCreate: "update",
      ...config.dataSource,
      ...own.dataSource,
      ...(url && { url }),
    },
    logging: { requests: false, sql: false, ...config.logging, ...own.logging },
    root,
    environment,
    secret: process.env.APP_SECRET || randomBytes(32).toString("hex"),
  } as Settings;
  const { dbCreate } = settings.dataSource;
  if (!DB_CREATE.includes(dbCreate)) {
    const hint = suggest(String(dbCreate), DB_CREATE);
    throw new Refusal([{ location: CONFIG_FILE, message: `unknown dbCreate "${dbCreate}"`, hint }]);
  }
  return settings;
}
