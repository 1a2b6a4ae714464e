import type { Ddl } from "./ddl.js";
import type { Database, OpenOptions } from "./dialect.js";

/**
 * One kind of database. Every definition is loaded to read a URL, so each imports its driver and
 * its SQL only in `open` and `loadDdl`.
 */
export interface DatabaseDefinition {
  /** Matches the URLs of this kind. */
  urlPattern: RegExp;
  /** For the message about a URL that cannot be read. */
  exampleUrl: string;
  /** What tells one database from another, with no password in it. Undefined for a malformed URL. */
  addressOf(url: string, folder: string): string | undefined;
  /** The URL as it may be printed, for use in `folder`. */
  shownUrl(url: string, address: string, folder: string): string;
  /** Throws a `UserError` if the database cannot be reached. */
  open(url: string, address: string, options: OpenOptions): Promise<Database>;
  /** For writing a schema's SQL with no connection. */
  loadDdl(): Promise<Ddl>;
}
