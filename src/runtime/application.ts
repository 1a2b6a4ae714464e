import { resolve } from "node:path";
import type { LogEvent } from "kysely";
import { schemaOf } from "../model/build-schema.js";
import { UserError } from "../model/diagnostics.js";
import type { Rename } from "../model/schema.js";
import type { DomainClass, Model } from "../model/types.js";
import { currentDatabase, DATABASE, withTransaction } from "./database/connection.js";
import { connect } from "./database/open.js";
import { checkTestDatabase } from "./database/test-database.js";
import { explainTrouble } from "./database/trouble.js";
import { toSiteController, type ControllerDefinition } from "./http/controllers.js";
import { INTERCEPTORS } from "./http/middleware/interceptors.js";
import { DatabaseStore } from "./http/sessions/database-store.js";
import { SITE, type Assets, type Build, type Site } from "./http/site.js";
import { Messages, MESSAGES } from "./i18n/messages.js";
import { JOBS, type JobClass } from "./jobs/registry.js";
import { createPipeline, type PipelineAdditions } from "./pipeline.js";
import { allEntities, Entities, ENTITIES, type Constructors } from "./records/entity.js";
import { ValidationError } from "./records/errors.js";
import { installAccessors } from "./records/unloaded.js";
import { Router } from "./routing/router.js";
import type { Routes } from "./routing/routes.js";
import type { Migration } from "./schema/migrator.js";
import { prepareSchema } from "./schema/prepare.js";
import { GUARDED_ACCESS, OPEN_ACCESS } from "./security/access-control.js";
import { checkGuards, policyOf } from "./security/rules.js";
import { SECURITY } from "./security/state.js";
import type { Security } from "./security/types.js";
import { Context, currentContext, setDefaultContext } from "./support/context.js";
import { log, LOG_SETTINGS } from "./support/log.js";
import { resolveSettings, type Config, type Settings } from "./support/settings.js";

/**
 * The default export of `app/bootstrap.ts`. It runs at each start of the app, but not in tests.
 *
 * @example
 * const bootstrap: Bootstrap = async (environment) => {
 *   if (environment === "development") await Club.findOrSaveBy({ name: "Harriers" });
 * };
 */
export type Bootstrap = (environment: string) => unknown;

/** Everything the app consists of, as gathered in `.sangreal/cache/application.ts`. */
export interface AppDefinition extends PipelineAdditions {
  model: Model;
  commands: DomainClass[];
  classes: Constructors;
  controllers: ControllerDefinition[];
  messages: Record<string, Record<string, string>>;
  config: Config;
  routes: Routes;
  security?: Security;
  /** The text of `config/*.ini`, by path. */
  files: Record<string, string>;
  migrations: Record<string, Migration>;
  /** What `dbCreate: "update"` follows, by name and in order. */
  renames?: Record<string, Rename>;
  build: Build;
  /** Set in a package: where its public files are, with a hash of each. */
  assets?: Assets;
  /** Outside a package: where the bundled browser assets are, from the app's folder. */
  builtAssets?: string;
  bootstrap?: Bootstrap;
  /** By name. Set, if only to an empty object, in an app that has a job or a mailer. */
  jobs?: Record<string, JobClass>;
  /** Set in an app that has a mailer. Throws if no mail could be sent. */
  checkMailSettings?: (settings: Settings) => void;
}

/** A started app. Its context holds all of its state: database, classes, messages, routes and policy. */
export interface Application {
  settings: Settings;
  context: Context;
  fetch(request: Request, connection?: object): Response | Promise<Response>;
  close(): Promise<void>;
}

/** Code outside any request, such as a script or a test, works with the application started last. */
export function startApplication(
  definition: AppDefinition,
  environment: string,
  root: string,
): Promise<Application> {
  const context = new Context();
  setDefaultContext(context);
  return context.run(() => start(definition, context, environment, root));
}

async function start(
  definition: AppDefinition,
  context: Context,
  environment: string,
  root: string,
): Promise<Application> {
  const settings = resolveSettings(definition.config, environment, root);
  checkTestDatabase(definition.config, settings);
  // The default is too short to reach from the data layer back to the app's own code.
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 40);
  context.provide(LOG_SETTINGS, settings.logging);
  context.provide(MESSAGES, new Messages(definition.messages, settings.locale));
  const classes = [...definition.model.classes, ...definition.commands];
  context.provide(ENTITIES, new Entities({ ...definition.model, classes }, definition.classes));
  allEntities().forEach(installAccessors);
  if (definition.security) {
    const policy = policyOf(definition.security, definition.files, root);
    context.provide(SECURITY, { policy, loginQueues: new Map() });
  }
  if (definition.jobs) context.provide(JOBS, new Map(Object.entries(definition.jobs)));
  const site = siteOf(definition, settings);
  context.provide(SITE, site).provide(INTERCEPTORS, definition.interceptors);
  const database = await connect(settings.dataSource.url, root, {
    log: settings.logging.sql ? logStatement : undefined,
  });
  context.provide(DATABASE, database);
  const close = async (): Promise<void> => {
    await site.store.close?.();
    await database.kysely.destroy();
  };
  try {
    await prepareStorage(definition, site);
    const pipeline = await createPipeline(site, definition);
    // A request made by the app's own code, as a test's is, stays in that code's transaction.
    const fetch: Application["fetch"] = (request, connection) =>
      currentContext().root === context
        ? pipeline.fetch(request, connection)
        : context.run(() => pipeline.fetch(request, connection));
    return { settings, context, fetch, close };
  } catch (error) {
    await close();
    throw explainTrouble(error);
  }
}

function siteOf(definition: AppDefinition, settings: Settings): Site {
  const { routes, build, assets, builtAssets, security } = definition;
  const controllers = new Map(
    definition.controllers.map((each) => [each.name, toSiteController(each)]),
  );
  for (const controller of controllers.values()) checkGuards(controller, security !== undefined);
  const folders = assets ? [assets.folder] : ["public", builtAssets ?? []].flat();
  const databaseStore = new DatabaseStore();
  return {
    settings,
    build,
    publicFolders: folders.map((folder) => resolve(settings.root, folder)),
    assetHashes: assets?.hashes ?? {},
    controllers,
    router: new Router(routes, controllers),
    access: security ? GUARDED_ACCESS : OPEN_ACCESS,
    store: databaseStore,
    databaseStore,
  };
}

async function prepareStorage(definition: AppDefinition, site: Site): Promise<void> {
  const database = currentDatabase();
  const { environment, dataSource } = site.settings;
  // Instances that start together take turns, so that each step happens once.
  await database.ddl.exclusively(database.kysely, async () => {
    await prepareSchema(database, dataSource.dbCreate, schemaOf(definition.model), definition);
    if (definition.jobs)
      await (await import("./jobs/prepare.js")).prepareJobs(dataSource.dbCreate !== "none");
    await seed(definition, environment);
  });
  if (definition.security) await site.databaseStore.prepare();
  const { REDIS_URL } = process.env;
  if (REDIS_URL && environment !== "test")
    site.store = await (await import("./http/sessions/redis-store.js")).openRedisStore(REDIS_URL);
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
