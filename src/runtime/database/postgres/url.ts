import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import type { PoolConfig } from "pg";
import { readPem, strictest, type TlsMode } from "../tls.js";
import { UrlOptions, type ServerUrl } from "../url.js";

const TIMEOUTS = [
  "statement_timeout",
  "lock_timeout",
  "idle_in_transaction_session_timeout",
] as const;

const NAMES = [
  "host",
  "port",
  "dbname",
  "user",
  "password",
  "options",
  "application_name",
  "fallback_application_name",
  "client_encoding",
  "connect_timeout",
  "keepalives",
  "keepalives_idle",
  "target_session_attrs",
  "gssencmode",
  "channel_binding",
  "ssl",
  "requiressl",
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
  "sslpassword",
  "sslcrl",
  // The rest are not psql's, but are common in the URLs that hosts and other tools write.
  "schema",
  "currentSchema",
  "connection_limit",
  "pgbouncer",
  "uselibpqcompat",
  ...TIMEOUTS,
] as const;

type Options = UrlOptions<(typeof NAMES)[number]>;

const MODES: Record<string, TlsMode> = {
  disable: "disable",
  allow: "allow",
  prefer: "prefer",
  require: "require",
  "no-verify": "require",
  "verify-ca": "verify-ca",
  "verify-full": "verify-full",
};

export interface PostgresTarget {
  pool: PoolConfig;
  mode: TlsMode;
  tls: ConnectionOptions;
  /** The server's settings that the URL asks for, by name. */
  settings: Record<string, string>;
}

/** Reads a URL as psql does, with the same variables and files for what it leaves out. */
export function postgresTarget(url: ServerUrl): PostgresTarget {
  const options = new UrlOptions(url, NAMES);
  options.choice("client_encoding", { utf8: true, "utf-8": true, auto: true });
  options.choice("target_session_attrs", { any: true });
  options.choice("gssencmode", { disable: true, prefer: true });
  const port = Number(url.port || process.env.PGPORT || 5432);
  const host = url.host || process.env.PGHOST || localHost(port);
  const binding = options.choice("channel_binding", {
    disable: "disable",
    prefer: "prefer",
    require: "require",
  });
  return {
    pool: {
      host,
      port,
      user: url.user,
      password: url.password,
      database: url.database,
      options: options.text("options") ?? process.env.PGOPTIONS,
      application_name: options.text("application_name"),
      fallback_application_name: options.text("fallback_application_name"),
      connectionTimeoutMillis: (options.number("connect_timeout") ?? 10) * 1000,
      keepAlive: options.flag("keepalives") ?? true,
      keepAliveInitialDelayMillis: (options.number("keepalives_idle") ?? 0) * 1000,
      enableChannelBinding: binding !== "disable",
      max: options.poolSize("connection_limit"),
    },
    ...tlsOf(options, host, binding === "require"),
    settings: settingsOf(options),
  };
}

function localHost(port: number): string {
  const folders = ["/var/run/postgresql", "/tmp"];
  return folders.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`)) ?? "localhost";
}

function settingsOf(options: Options): Record<string, string> {
  const settings: Record<string, string> = {};
  const schema = options.text("schema") ?? options.text("currentSchema");
  if (schema) settings.search_path = `"${schema.replaceAll('"', '""')}"`;
  for (const name of TIMEOUTS) {
    const milliseconds = options.number(name);
    if (milliseconds !== undefined) settings[name] = String(milliseconds);
  }
  return settings;
}

function tlsOf(
  options: Options,
  host: string,
  needsBinding: boolean,
): Pick<PostgresTarget, "mode" | "tls"> {
  const pathOf = (name: "sslrootcert" | "sslcert" | "sslkey" | "sslcrl", usual: string) =>
    options.text(name) ??
    process.env[`PG${name.toUpperCase()}`] ??
    [join(homedir(), ".postgresql", usual)].find(existsSync);
  const root = pathOf("sslrootcert", "root.crt");
  const flags = [options.flag("ssl"), options.flag("requiressl")];
  const asked =
    strictest(
      options.choice("sslmode", MODES),
      flags.includes(true) && "require",
      flags[0] === false && "disable",
    ) ??
    options.choice("sslmode", MODES, process.env.PGSSLMODE || undefined) ??
    (host.startsWith("/") ? "disable" : "prefer");
  // The driver cannot insist on channel binding; a verified certificate guards against the same.
  const isFull = root === "system" || needsBinding;
  const mode = isFull ? "verify-full" : root && asked === "require" ? "verify-ca" : asked;
  if (mode === "disable") return { mode, tls: {} };
  const ca = root === "system" ? undefined : readPem(root);
  return {
    mode,
    tls: {
      ca,
      cert: readPem(pathOf("sslcert", "postgresql.crt")),
      key: readPem(pathOf("sslkey", "postgresql.key")),
      crl: readPem(pathOf("sslcrl", "root.crl")),
      passphrase: options.text("sslpassword"),
      rejectUnauthorized: mode.startsWith("verify"),
      // Anyone can get a certificate from a public authority, so without a file the name counts too.
      ...(mode === "verify-ca" && ca ? { checkServerIdentity: () => undefined } : {}),
    },
  };
}
