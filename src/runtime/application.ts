import type { LogEvent } from "kysely";
import { schemaOf } from "../model/build-schema.js";
import { UserError } from "../model/diagnostics.js";
import type { DomainClass, Model } from "../model/types.js";
import { resolveSettings, type Config, type Settings } from "./support/settings.js";
import { useDatabase, withTransaction } from "./database/connection.js";
import { registerEntities, type Constructors } from "./records/entity.js";
import { ValidationError } from "./records/errors.js";
import { connect } from "./database/open.js";
import { installAccessors } from "./records/unloaded.js";
import { useMessages } from "./i18n/messages.js";
import { log, useLogFormat } from "./support/log.js";
import type { Migration } from "./schema/migrator.js";
import { prepareSchema } from "./schema/prepare.js";
import type { Security } from "./security/types.js";
import { createHandler } from "./pipeline.js";
import type { Routes } from "./routing/routes.js";
import type { InterceptorType } from "./http/interceptor.js";
import {
  currentSite,
  useSite,
  type Assets,
  type Build,
  type ControllerDefinition,
} from "./http/site.js";

/** The default export of `app/bootstrap.ts`. */
export type Bootstrap = (environment: string) => unknown;

/** Everything the app consists of, as gathered in `.sangreal/cache/application.ts`. */
export interface AppDefinition {
  model: Model;
  commands: DomainClass[];
  classes: Constructors;
  interceptors: InterceptorType[];
  controllers: ControllerDefinition[];
  messages: Record<string, Record<string, string>>;
  config: Config;
  routes: Routes;
  security?: Security;
  /** The text of `config/*.ini`, by path. */
  files: Record<string, string>;
  migrations: Record<string, Migration>;
  build: Build;
  /** Set in a package: where its public files are, with a hash of each. */
  assets?: Assets;
  bootstrap?: Bootstrap;
}

export interface Application {
  settings: Settings;
  fetch(request: Request, connection?: object): Response | Promise<Response>;
  close(): Promise<void>;
}

/** Makes `definition` the process's application: domain classes and links work from here on. */
export async function startApplication(
  definition: AppDefinition,
  environment: string,
  root: string,
): Promise<Application> {
  const settings = resolveSettings(definition.config, environment, root);
  // The default is too short to reach from the data layer back to the app's own code.
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 40);
  useLogFormat(settings.logging.format);
  useMessages(definition.messages, settings.locale);
  registerEntities(
    { classes: [...definition.model.classes, ...definition.commands] },
    definition.classes,
  ).forEach(installAccessors);
  useSite(settings, definition);
  const { url, dbCreate } = settings.dataSource;
  const database = await connect(url, root, {
    log: settings.logging.sql ? logStatement : undefined,
  });
  useDatabase(database);
  const site = currentSite();
  const close = async (): Promise<void> => {
    await site.store.close?.();
    await database.kysely.destroy();
  };
  try {
    // Instances that start together take turns, so that each step happens once.
    await database.ddl.exclusively(database.kysely, async () => {
      await prepareSchema(database, dbCreate, schemaOf(definition.model), definition.migrations);
      await seed(definition, environment);
    });
    if (site.policy) await site.databaseStore.prepare();
    const { REDIS_URL } = process.env;
    if (REDIS_URL && environment !== "test")
      site.store = await (await import("./http/sessions/redis-store.js")).openRedisStore(REDIS_URL);
  } catch (error) {
    await close();
    throw error;
  }
  return { settings, fetch: createHandler(settings), close };
}

/** Without its values, which may be secret. */
function logStatement({ query }: LogEvent): void {
  log.info(`sql: ${query.sql.replace(/\s+/g, " ")}`);
}

async function seed({ bootstrap }: AppDefinition, environment: string): Promise<void> {
  try {
    await withTransaction(() => bootstrap?.(environment));
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const [, line, column] = /bootstrap\.ts:(\d+):(\d+)/.exec(error.stack ?? "") ?? [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    const location = { file: "app/bootstrap.ts", ...place };
    throw new UserError([
      { location, message: `invalid seed data, so none was stored. ${error.message}` },
    ]);
  }
}
