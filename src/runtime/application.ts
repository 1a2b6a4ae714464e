import { Refusal } from "../model/diagnostics.js";
import type { Model } from "../model/types.js";
import { resolveSettings, type Config, type Settings } from "./config.js";
import { useDatabase, withTransaction } from "./data/connection.js";
import { registerEntities, type Constructors } from "./data/entity.js";
import { ValidationError } from "./data/errors.js";
import { openDatabase } from "./data/open.js";
import { installAccessors } from "./data/unloaded.js";
import { useMessages } from "./i18n/messages.js";
import { createHandler } from "./web/handler.js";
import type { Routes } from "./web/router.js";
import { useSite, type ControllerDefinition } from "./web/site.js";

/** The default export of `app/bootstrap.ts`. */
export type Bootstrap = (environment: string) => unknown;

/** Everything the app consists of, as gathered in `.sangreal/cache/application.ts`. */
export interface AppDefinition {
  model: Model;
  classes: Constructors;
  controllers: ControllerDefinition[];
  messages: Record<string, Record<string, string>>;
  config: Config;
  routes: Routes;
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
  useMessages(definition.messages, settings.locale);
  registerEntities(definition.model, definition.classes).forEach(installAccessors);
  useSite(settings, definition.controllers, definition.routes);
  const database = await openDatabase(settings, definition.model);
  useDatabase(database);
  const close = (): Promise<void> => database.kysely.destroy();
  try {
    await seed(definition, environment);
  } catch (error) {
    await close();
    throw error;
  }
  return { settings, fetch: createHandler(settings), close };
}

async function seed({ bootstrap }: AppDefinition, environment: string): Promise<void> {
  try {
    await withTransaction(() => bootstrap?.(environment));
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const [, line, column] = /bootstrap\.ts:(\d+):(\d+)/.exec(error.stack ?? "") ?? [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    const location = { file: "app/bootstrap.ts", ...place };
    throw new Refusal([
      { location, message: `invalid seed data, so none was stored. ${error.message}` },
    ]);
  }
}
