import { isIP } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import type { Client, Entry } from "ldapts";

const TIMEOUT = 5000;
const BINARY_ATTRIBUTES = ["objectGUID", "userPassword"];

/** The result codes by which directories refuse a password, or an account that is locked or has none. */
const REFUSALS = [19, 32, 48, 49, 53];

export interface DirectorySettings {
  /** `ldaps://…`, or `ldap://…` with `startTls` or on a network that you trust. */
  url: string;
  /** Encrypts an `ldap://` connection before anything is sent, and fails if it cannot. */
  startTls?: boolean;
  /** The certificates to trust in place of Node's own, as PEM text. */
  ca?: string | Buffer;
  /** The account that searches. With none, searches are anonymous. */
  bindDn?: string;
  bindPassword?: string;
}

/** Directories spell an attribute's name in any case. Bytes are given as hex. */
export function valuesOf(entry: Entry | undefined, attribute: string): string[] {
  return Object.entries(entry ?? {})
    .filter(([name]) => name.toLowerCase() === attribute.toLowerCase())
    .flatMap(([, values]) => [values].flat())
    .map((value) => (typeof value === "string" ? value : value.toString("hex")));
}

export function firstOf(entry: Entry | undefined, attribute: string): string {
  return valuesOf(entry, attribute)[0] ?? "";
}

/** One connection to an LDAP server. */
export class Directory {
  private constructor(private readonly client: Client) {}

  /** Runs `work` on a new connection, as the account that searches. */
  static async open<Result>(
    { url, startTls, ca, bindDn, bindPassword }: DirectorySettings,
    work: (directory: Directory) => Promise<Result>,
  ): Promise<Result> {
    const client = new (await import("ldapts")).Client({
      url,
      timeout: TIMEOUT,
      connectTimeout: TIMEOUT,
      // Given any, the client would speak TLS from the first byte.
      tlsOptions: startTls ? undefined : { ca },
    });
    try {
      if (startTls) await encrypt(client, url, ca);
      if (bindDn) await client.bind(bindDn, bindPassword);
      return await work(new Directory(client));
    } finally {
      await client.unbind().catch(() => undefined);
    }
  }

  /** The entries under `base` that have any one of the values. */
  async search(
    base: string,
    having: Record<string, string>,
    attributes: string[],
    scope: "sub" | "base" = "sub",
  ): Promise<Entry[]> {
    const { EqualityFilter, OrFilter } = await import("ldapts");
    const filters = Object.entries(having).map(
      ([attribute, value]) => new EqualityFilter({ attribute, value }),
    );
    const { searchEntries } = await this.client.search(base, {
      scope,
      filter: new OrFilter({ filters }),
      attributes,
      explicitBufferAttributes: BINARY_ATTRIBUTES,
    });
    return searchEntries;
  }

  /** Whether the directory takes the password. Call it after a search, which connects. */
  async accepts(dn: string, password: string): Promise<boolean> {
    const { ResultCodeError } = await import("ldapts");
    // The client would connect again by itself, and without StartTLS.
    if (!this.client.isConnected) throw new Error("The directory closed the connection.");
    try {
      await this.client.bind(dn, password);
      return true;
    } catch (error) {
      if (error instanceof ResultCodeError && REFUSALS.includes(error.code)) return false;
      throw error;
    }
  }
}

/** The client gives the handshake neither a name to check nor a time limit. */
async function encrypt(client: Client, url: string, ca?: string | Buffer): Promise<void> {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, "");
  const finished = new AbortController();
  const overdue = delay(TIMEOUT, undefined, { signal: finished.signal }).then(() => {
    throw new Error("StartTLS timed out.");
  });
  await Promise.race([
    client.startTLS({ ca, host, servername: isIP(host) ? undefined : host }),
    overdue,
  ]).finally(() => finished.abort());
}
