// For the files in `.sangreal/cache`, which are written by the same version. Not a public API.
export type { AppDefinition } from "./application.js";
export { prepareTests } from "./testing/setup.js";
export { runPackaged } from "./commands/packaged.js";
