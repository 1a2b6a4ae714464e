import { DATABASES } from "../../../model/databases.js";
import type { DatabaseDefinition } from "../definition.js";
import { onServer } from "../server.js";

export const mysql: DatabaseDefinition = {
  urlPattern: /^(mysql|mariadb):\/\//,
  exampleUrl: "mysql://user:password@host/name",
  ...onServer({ ...DATABASES.mysql, driver: "mysql2", load: () => import("./open.js") }),
  async loadDdl() {
    const { MysqlDdl } = await import("./ddl.js");
    return new MysqlDdl(false);
  },
};
