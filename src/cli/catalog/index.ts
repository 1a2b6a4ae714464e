import type { CommandSpec } from "../command.js";
import { CREATING } from "./creating.js";
import { DEPLOYING } from "./deploying.js";
import { EXTENDING } from "./extending.js";
import { GENERATING } from "./generating.js";
import { IMPORTING } from "./importing.js";
import { JOBS } from "./jobs.js";
import { RENAMING } from "./renaming.js";
import { RUNNING } from "./running.js";
import { SECURING } from "./securing.js";

/** Every built-in command, under the headings of `--help`. */
export const CATALOG: Record<string, CommandSpec[]> = {
  "Create:": CREATING,
  "Import:": IMPORTING,
  "Generate from domain classes:": GENERATING,
  "Rename:": RENAMING,
  "Run:": RUNNING,
  "Jobs:": JOBS,
  "Secure:": SECURING,
  "Migrate and deploy:": DEPLOYING,
  "Customise:": EXTENDING,
};
