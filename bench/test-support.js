// The tests' helpers for processes and throwaway databases. Node 20 needs a hook to import their TypeScript.
import { register } from "node:module";

register("./typescript-hooks.js", import.meta.url);

export const { freePort } = await import("../test/support/processes.ts");
export const { program, query, SERVERS } = await import("../test/support/databases.ts");
