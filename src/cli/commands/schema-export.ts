import { schemaOf } from "../../model/build-schema.js";
import type { DatabaseKind } from "../../model/databases.js";
import { readModel } from "../../readers/typescript/domain.js";
import { definitionOf, DEFINITIONS } from "../../runtime/database/open.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

export const run: Action<{ database?: DatabaseKind }> = async ({ options }) => {
  const { root, settings } = openApp();
  const { DATABASE_URL } = process.env;
  const definition =
    DATABASE_URL && !options.database
      ? definitionOf(DATABASE_URL)
      : DEFINITIONS[options.database ?? settings.database];
  const ddl = await definition.loadDdl();
  for (const statement of ddl.creation(schemaOf(readModel(root)))) console.log(`${statement};\n`);
};
