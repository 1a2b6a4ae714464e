/** What commands and generators know of a kind of database. Its code is in `runtime/database/`. */
export interface DatabaseFacts {
  /** Its name in messages. */
  title: string;
  /** How `create-app` offers it. */
  choice: string;
  /** The default port of its server, or null if it needs none. */
  port: number | null;
  /** The URL that a new app of this name develops with. */
  developmentUrl(name: string): string;
}

function server(
  scheme: string,
  port: number,
): { port: number } & Pick<DatabaseFacts, "developmentUrl"> {
  return {
    port,
    developmentUrl: (name) => `${scheme}://${name}:development@127.0.0.1:${port}/${name}`,
  };
}

/** By the name that `--database` takes. */
export const DATABASES = {
  sqlite: {
    title: "SQLite",
    choice: "SQLite (needs no server)",
    port: null,
    developmentUrl: () => "sqlite:data/development.db",
  },
  postgres: { title: "PostgreSQL", choice: "PostgreSQL", ...server("postgres", 5432) },
  mysql: { title: "MySQL", choice: "MySQL or MariaDB", ...server("mysql", 3306) },
} satisfies Record<string, DatabaseFacts>;

export type DatabaseKind = keyof typeof DATABASES;
