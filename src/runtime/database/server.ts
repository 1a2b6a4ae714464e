import { codeOf, messageOf, UserError } from "../../model/diagnostics.js";
import type { DatabaseDefinition } from "./definition.js";
import type { Database, OpenOptions } from "./dialect.js";
import { isTlsFailure } from "./tls.js";
import { parseServerUrl, type ServerUrl } from "./url.js";

interface Server {
  title: string;
  port: number;
  /** The package that `load` imports. */
  driver: string;
  load(): Promise<{ openServer(url: ServerUrl, options: OpenOptions): Promise<Database> }>;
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
      const parsed = parseServerUrl(url);
      if (!parsed) return undefined;
      const host = parsed.host.includes(":") ? `[${parsed.host}]` : parsed.host;
      return `${host}:${parsed.port || port}/${parsed.database}`;
    },

    shownUrl: (url) => url.replace(PASSWORD, "PASSWORD"),

    async open(url, address, options) {
      const parsed = parseServerUrl(url);
      if (!parsed) throw new UserError("the database URL cannot be read");
      try {
        return await (await load()).openServer(parsed, options);
      } catch (error) {
        if (error instanceof UserError) throw error;
        if (codeOf(error) === "ERR_MODULE_NOT_FOUND") {
          throw new UserError(
            `${title} needs the package ${driver}, which is not installed`,
            "Run: npm install",
          );
        }
        const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
        const hint = isTlsFailure(error)
          ? "Check that the server has TLS turned on, and that the URL names the authority that signed its certificate."
          : "Check that the server is running, that the database exists, and the user and password in its URL.";
        throw new UserError(`cannot connect to ${title} at ${address}: ${cause}`, hint);
      }
    },
  };
}
