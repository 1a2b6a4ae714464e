import { startApplication, type AppDefinition } from "../application.js";
import { explainTrouble } from "../database/trouble.js";

/** Runs `work` with the app started, and closes its database afterwards. */
export async function withApplication(
  definition: AppDefinition,
  environment: string,
  root: string,
  work: () => Promise<void>,
): Promise<void> {
  const application = await startApplication(definition, environment, root);
  try {
    await work();
  } catch (error) {
    throw explainTrouble(error);
  } finally {
    await application.close();
  }
}
