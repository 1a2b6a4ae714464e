import { codeOf, messageOf, UserError } from "../../model/diagnostics.js";
import type { DatabaseDefinition } from "./definition.js";
import type { Database, OpenOptions } from "./dialect.js";

interface Server {
  title: string;
  port: number;
  /** The package that `load` imports. */
  driver: string;
  load(): Promise<{ openServer(url: string, options: OpenOptions): Promise<Database> }>;
}

const PASSWORD = /(?<=\/\/[^:/]*:).*(?=@)|(?<=password=)[^&]*/g;

/** The part of a definition that is the same for every database with a server. */
export function onServer({
  title,
  port,
  driver,
  load,
}: Server): Pick<DatabaseDefinition, "addressOf" | "shownUrl" | "open"> {
  return {
    addressOf(url) {
      const parsed = URL.parse(url);
      // An unescaped / or # in a password leaves part of it where the host or the name should be.
      if (!parsed || (parsed.pathname + parsed.hash).includes("@")) return undefined;
      return `${parsed.hostname}:${parsed.port || port}${parsed.pathname}`;
    },

    shownUrl: (url) => url.replace(PASSWORD, "PASSWORD"),

    async open(url, address, options) {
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
    },
  };
}
