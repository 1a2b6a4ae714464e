import { DATABASES } from "../../../model/databases.js";
import type { DatabaseDefinition } from "../definition.js";
import { onServer } from "../server.js";

export const postgres: DatabaseDefinition = {
  urlPattern: /^postgres(ql)?:\/\//,
  exampleUrl: "postgres://user:password@host/name",
  ...onServer({ ...DATABASES.postgres, driver: "pg", load: () => import("./open.js") }),
  async loadDdl() {
    const { PostgresDdl } = await import("./ddl.js");
    return new PostgresDdl();
  },
};
