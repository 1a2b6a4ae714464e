import { UserError } from "../../model/diagnostics.js";
import { suggest } from "../../model/suggest.js";

/** The parts of a server's URL, decoded. Those that it leaves out are empty. */
export interface ServerUrl {
  user: string;
  password: string;
  /** A name, an address, or the path of a socket. */
  host: string;
  port: string;
  database: string;
  options: [name: string, value: string][];
}

// Not `URL`, which refuses a user with no host, and reads a + in an option as a space.
const PARTS =
  /^\w+:\/\/(?:(?<user>[^:/?#]*)(?::(?<password>[^/?#]*))?@)?(?:\[(?<address>[^\]]+)\]|(?<host>[^:/?#@]*))(?::(?<port>\d*))?(?:\/(?<database>[^?#@]*))?(?:\?(?<query>.*))?$/;

/** A % that starts no escape stands for itself. */
const decode = (text = ""): string => text.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);

/** Undefined for a malformed URL, such as one with an unescaped / or # in its password. */
export function parseServerUrl(url: string): ServerUrl | undefined {
  const parts = PARTS.exec(url)?.groups;
  if (!parts || parts.host?.includes(",")) return undefined;
  try {
    const options = (parts.query ?? "")
      .split("&")
      .filter(Boolean)
      .map((pair): [string, string] => {
        const [name, ...value] = pair.split("=");
        return [decode(name), decode(value.join("="))];
      });
    if (options.some(([name]) => name.includes("@"))) return undefined;
    const given = Object.fromEntries(options);
    return {
      user: given.user ?? decode(parts.user),
      password: given.password ?? decode(parts.password),
      host: given.socket ?? given.socketPath ?? given.host ?? parts.address ?? decode(parts.host),
      port: given.port ?? parts.port ?? "",
      database: given.dbname ?? decode(parts.database),
      options,
    };
  } catch {
    return undefined;
  }
}

/** The options of a URL, under the names that a database's client gives them. */
export class UrlOptions<Name extends string> {
  private readonly values = new Map<Name, string>();

  /** `spell` gives the form in which names are compared. */
  constructor(
    { options }: ServerUrl,
    names: readonly Name[],
    spell = (name: string): string => name,
  ) {
    for (const [given, value] of options) {
      const name =
        names.find((each) => each === given) ?? names.find((each) => spell(each) === spell(given));
      if (name) this.values.set(name, value);
      else {
        throw new UserError(
          `the database URL has an option that is not supported: ${given}`,
          suggest(given, [...names]),
        );
      }
    }
  }

  text(name: Name): string | undefined {
    return this.values.get(name);
  }

  /** What the option's value means. The keys of `meanings` are in lower case. */
  choice<Meaning>(
    name: Name,
    meanings: Record<string, Meaning>,
    fallback?: string,
  ): Meaning | undefined {
    const value = (this.text(name) ?? fallback)?.toLowerCase();
    if (value === undefined) return undefined;
    if (Object.hasOwn(meanings, value)) return meanings[value];
    throw refusal(name, `one of ${Object.keys(meanings).filter(Boolean).join(", ")}`);
  }

  flag(name: Name): boolean | undefined {
    return this.choice(name, { "": true, true: true, 1: true, false: false, 0: false });
  }

  number(name: Name, least = 0, reason?: string): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
    throw refusal(name, `a whole number of ${least} or more`, reason);
  }

  poolSize(name: Name): number | undefined {
    return this.number(name, 2, "At a start, one connection holds a lock while another works.");
  }
}

function refusal(name: string, wanted: string, hint?: string): UserError {
  return new UserError(`in the database URL, ${name} must be ${wanted}`, hint);
}
