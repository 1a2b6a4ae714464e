import { isIP } from "node:net";
import type { PoolOptions, SslOptions } from "mysql2";
import { UserError } from "../../../model/diagnostics.js";
import { readPem, strictest, type TlsMode } from "../tls.js";
import { UrlOptions, type ServerUrl } from "../url.js";

const NAMES = [
  "host",
  "port",
  "user",
  "password",
  "socket",
  "compress",
  "connect-timeout",
  "default-character-set",
  "get-server-public-key",
  "ssl",
  "ssl-mode",
  "ssl-ca",
  "ssl-cert",
  "ssl-key",
  "ssl-crl",
  "ssl-verify-server-cert",
  // The rest are not the mysql client's, but are common in the URLs that hosts and other tools write.
  "socketPath",
  "connectTimeout",
  "connectionLimit",
  "charset",
  "timezone",
  "allowPublicKeyRetrieval",
  "useSSL",
  "requireSSL",
  "verifyServerCertificate",
  "sslaccept",
] as const;

type Options = UrlOptions<(typeof NAMES)[number]>;

const MODES: Record<string, TlsMode> = {
  disabled: "disable",
  preferred: "prefer",
  required: "require",
  verify_ca: "verify-ca",
  verify_identity: "verify-full",
  disable: "disable",
  prefer: "prefer",
  require: "require",
  "verify-ca": "verify-ca",
  "verify-full": "verify-full",
};

export interface MysqlTarget {
  pool: PoolOptions;
  mode: TlsMode;
  tls: SslOptions;
}

/** Reads a URL's options as the mysql client reads its own, in any of their usual spellings. */
export function mysqlTarget(url: ServerUrl): MysqlTarget {
  const options = new UrlOptions(url, NAMES, (name) => name.toLowerCase().replace(/[-_]/g, ""));
  for (const name of ["charset", "default-character-set"] as const)
    options.choice(name, { utf8mb4: true, utf8: true });
  options.choice("timezone", { z: true, utc: true, "+00:00": true });
  const isSocket = url.host.startsWith("/");
  return {
    pool: {
      ...(isSocket ? { socketPath: url.host } : { host: url.host, port: Number(url.port || 3306) }),
      user: url.user,
      password: url.password,
      database: url.database,
      compress: options.flag("compress"),
      connectTimeout:
        options.number("connectTimeout") ?? (options.number("connect-timeout") ?? 10) * 1000,
      connectionLimit: options.poolSize("connectionLimit"),
      allowPublicKeyRetrieval:
        options.flag("get-server-public-key") ?? options.flag("allowPublicKeyRetrieval"),
    },
    ...tlsOf(options, url.host),
  };
}

function tlsOf(options: Options, host: string): Pick<MysqlTarget, "mode" | "tls"> {
  const written = driverTls(options.text("ssl"));
  const ca = readPem(options.text("ssl-ca")) ?? written?.ca;
  const flags = [written ? true : options.flag("ssl"), options.flag("useSSL")];
  const named = options.choice("ssl-mode", MODES);
  const mode =
    strictest(
      named,
      !named && ca !== undefined && "verify-ca",
      flags.includes(false) && "disable",
      [...flags, options.flag("requireSSL")].includes(true) && "require",
      written && written.rejectUnauthorized !== false && "verify-ca",
      options.flag("verifyServerCertificate") && "verify-ca",
      (options.flag("ssl-verify-server-cert") || written?.verifyIdentity) && "verify-full",
      options.choice<TlsMode>("sslaccept", {
        strict: "verify-full",
        accept_invalid_certs: "require",
      }),
      options.text("ssl-cert") !== undefined && "require",
    ) ?? (host.startsWith("/") ? "disable" : "prefer");
  // The driver would compare the certificate with "localhost".
  if (mode === "verify-full" && isIP(host)) {
    throw new UserError(
      "the server's identity can be verified only by its name, and the database URL has an address",
      "Write the name that its certificate has, or ssl-mode=VERIFY_CA.",
    );
  }
  return {
    mode,
    tls: {
      ...written,
      ca,
      cert: readPem(options.text("ssl-cert")) ?? written?.cert,
      key: readPem(options.text("ssl-key")) ?? written?.key,
      crl: readPem(options.text("ssl-crl")) ?? written?.crl,
      rejectUnauthorized: mode.startsWith("verify"),
      verifyIdentity: mode === "verify-full",
    },
  };
}

/** The driver's own form: `ssl={"rejectUnauthorized":true}`. */
function driverTls(value: string | undefined): SslOptions | undefined {
  if (!value?.startsWith("{")) return undefined;
  try {
    return JSON.parse(value) as SslOptions;
  } catch {
    throw new UserError("in the database URL, ssl is not valid JSON", "Write ssl-mode=REQUIRED.");
  }
}
