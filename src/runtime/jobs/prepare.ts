import { checkJobs } from "./cron.js";
import { prepareJobTable } from "./table.js";

/** Call it while holding the schema's lock, and outside any transaction. */
export async function prepareJobs(mayCreateTable: boolean): Promise<void> {
  await checkJobs();
  await prepareJobTable(mayCreateTable);
}
