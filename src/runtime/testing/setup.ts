import { schemaOf } from "../../model/build-schema.js";
import { startApplication, type AppDefinition, type Application } from "../application.js";
import { currentDatabase } from "../database/connection.js";
import { STORE_TABLE } from "../http/sessions/database-store.js";
import { currentSite } from "../http/site.js";
import { JOB_TABLE } from "../jobs/table.js";
import { OUTBOX } from "../mail/outbox.js";
import { createStandIns, resetStandIns } from "./stand-ins.js";
import { resetVisitor } from "./visitor.js";

let started:
  | { definition: AppDefinition; application: Promise<Application>; tables: Promise<string[]> }
  | undefined;
const cleanUps: (() => void)[] = [];

export function testApplication(): Promise<Application> {
  if (started) return started.application;
  throw new Error(
    'The tests have no application: add sangreal() from "sangreal/vitest" to vitest.config.ts.',
  );
}

/** Registers something to undo before the next test. */
export function afterThisTest(cleanUp: () => void): void {
  cleanUps.push(cleanUp);
}

async function tablesOf({ model, jobs }: AppDefinition): Promise<string[]> {
  return [
    ...schemaOf(model).map(({ name }) => name),
    ...(await createStandIns(model)),
    ...(jobs ? [JOB_TABLE] : []),
  ];
}

/** Runs before each test: starts the application once, and leaves its database empty. */
export async function prepareTests(definition: AppDefinition, root: string): Promise<void> {
  for (const cleanUp of cleanUps.splice(0).reverse()) cleanUp();
  if (started?.definition !== definition) {
    await started?.application.then(
      (previous) => previous.close(),
      () => undefined,
    );
    const application = startApplication({ ...definition, bootstrap: undefined }, "test", root);
    started = { definition, application, tables: application.then(() => tablesOf(definition)) };
  }
  const tables = await started.tables;
  resetStandIns();
  resetVisitor();
  (await started.application).context.provide(OUTBOX, []);
  const { kysely, ddl } = currentDatabase();
  await ddl.emptyTables(
    kysely,
    currentSite().databaseStore.isReady ? [...tables, STORE_TABLE] : tables,
  );
}
