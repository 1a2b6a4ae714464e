import type { DatabaseKind } from "../../model/databases.js";
import { UserError } from "../../model/diagnostics.js";
import type { DatabaseDefinition } from "./definition.js";
import type { Database, OpenOptions } from "./dialect.js";
import { mysql } from "./mysql/index.js";
import { postgres } from "./postgres/index.js";
import { sqlite } from "./sqlite/index.js";

export const DEFINITIONS: Record<DatabaseKind, DatabaseDefinition> = { sqlite, postgres, mysql };

function urlHint(): string {
  const examples = Object.values(DEFINITIONS).map(({ exampleUrl }) => exampleUrl);
  return `Write ${examples.slice(0, -1).join(", ")} or ${examples.at(-1)}.`;
}

export function definitionOf(url: string): DatabaseDefinition {
  const definition = Object.values(DEFINITIONS).find(({ urlPattern }) => urlPattern.test(url));
  if (definition) return definition;
  throw new UserError(
    url ? "the database URL is of no known kind" : "no database is set: set DATABASE_URL",
    urlHint(),
  );
}

/** What tells one database from another, with no password in it. A file's path starts from `folder`. */
export function addressOf(url: string, folder: string): string {
  const address = definitionOf(url).addressOf(url, folder);
  if (address !== undefined) return address;
  throw new UserError(
    "the database URL cannot be read",
    `${urlHint()}\nPercent-encode any / ? # or @ in the password, and name one host only.`,
  );
}

export async function connect(
  url: string,
  folder: string,
  options: OpenOptions = {},
): Promise<Database> {
  return definitionOf(url).open(url, addressOf(url, folder), options);
}
