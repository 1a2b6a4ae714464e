import { relative, resolve } from "node:path";
import type { DatabaseDefinition } from "../definition.js";

export const sqlite: DatabaseDefinition = {
  urlPattern: /^sqlite:./,
  exampleUrl: "sqlite:data/app.db",
  addressOf(url, folder) {
    const path = url.replace(/^sqlite:(\/\/)?/, "");
    return path === ":memory:" ? path : resolve(folder, path);
  },
  shownUrl: (_url, path, folder) => `sqlite:${relative(folder, path)}`,
  async open(_url, path, options) {
    const { openSqlite } = await import("./open.js");
    return openSqlite(path, options);
  },
  async loadDdl() {
    const { SqliteDdl } = await import("./ddl.js");
    return new SqliteDdl();
  },
};
