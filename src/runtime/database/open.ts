import { resolve } from "node:path";
import { codeOf, messageOf, UserError } from "../../model/diagnostics.js";
import type { Database, OpenOptions } from "./dialect.js";

export type DatabaseKind = "sqlite" | "postgres" | "mysql";

const SERVERS = {
  postgres: { title: "PostgreSQL", driver: "pg", load: () => import("./postgres/open.js") },
  mysql: { title: "MySQL", driver: "mysql2", load: () => import("./mysql/open.js") },
};

const URL_FORMS =
  "Write sqlite:data/app.db, postgres://user:password@host/name or mysql://user:password@host/name.";

export function kindOf(url: string): DatabaseKind {
  if (/^sqlite:./.test(url)) return "sqlite";
  if (/^postgres(ql)?:\/\//.test(url)) return "postgres";
  if (/^(mysql|mariadb):\/\//.test(url)) return "mysql";
  throw new UserError(
    url ? "the database URL is of no known kind" : "no database is set: set DATABASE_URL",
    URL_FORMS,
  );
}

/** What tells one database from another, with no password in it. A SQLite path starts from `folder`. */
export function addressOf(url: string, folder: string): string {
  if (kindOf(url) === "sqlite") {
    const path = url.replace(/^sqlite:(\/\/)?/, "");
    return path === ":memory:" ? path : resolve(folder, path);
  }
  const parsed = URL.parse(url);
  // An unescaped / or # in a password leaves part of it where the host or the name should be.
  if (!parsed || (parsed.pathname + parsed.hash).includes("@")) {
    throw new UserError(
      "the database URL cannot be read",
      `${URL_FORMS}\nPercent-encode any / ? # or @ in the password.`,
    );
  }
  const port = parsed.port || (kindOf(url) === "postgres" ? 5432 : 3306);
  return `${parsed.hostname}:${port}${parsed.pathname}`;
}

export async function connect(
  url: string,
  folder: string,
  options: OpenOptions = {},
): Promise<Database> {
  const kind = kindOf(url);
  const address = addressOf(url, folder);
  if (kind === "sqlite") return (await import("./sqlite/open.js")).openSqlite(address, options);
  const { title, driver, load } = SERVERS[kind];
  try {
    return await (await load()).openServer(url, options);
  } catch (error) {
    if (codeOf(error) === "ERR_MODULE_NOT_FOUND") {
      throw new UserError(
        `${title} needs the package ${driver}, which is not installed`,
        "Run: npm install",
      );
    }
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    const hint =
      "Check that the server is running, that the database exists, and the user and password in its URL.";
    throw new UserError(`cannot connect to ${title} at ${address}: ${cause}`, hint);
  }
}
