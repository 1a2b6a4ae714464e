import { schemaOf } from "../../model/build-schema.js";
import { readModel } from "../../readers/typescript/domain.js";
import { MysqlDdl } from "../../runtime/database/mysql/ddl.js";
import { kindOf } from "../../runtime/database/open.js";
import { PostgresDdl } from "../../runtime/database/postgres/ddl.js";
import { SqliteDdl } from "../../runtime/database/sqlite/ddl.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

const DDLS = { sqlite: new SqliteDdl(), postgres: new PostgresDdl(), mysql: new MysqlDdl(false) };

export const run: Action<{ database?: keyof typeof DDLS }> = async ({ options }) => {
  const { root, settings } = openApp();
  const { DATABASE_URL } = process.env;
  const ddl = DDLS[options.database ?? (DATABASE_URL ? kindOf(DATABASE_URL) : settings.database)];
  for (const statement of ddl.creation(schemaOf(readModel(root)))) console.log(`${statement};\n`);
};
