import { UserError } from "../../model/diagnostics.js";

/** nodemailer would take any of its options from the query, even those that log each message. */
const SWITCHES = ["requireTLS", "ignoreTLS", "tls.rejectUnauthorized"];

export interface SmtpOptions {
  host: string;
  port: number;
  secure: boolean;
  requireTLS: boolean;
  ignoreTLS: boolean;
  tls: { rejectUnauthorized: boolean };
  auth?: { user: string; pass: string };
}

/** Never with the URL itself, which has the password. */
function refuse(cause: string, hint: string): never {
  throw new UserError(`MAIL_URL ${cause}`, hint);
}

const ENCODING_HINT = "In a user name or password, write @ / ? # % as %40 %2F %3F %23 %25.";

function loginOf({ username, password }: URL): SmtpOptions["auth"] {
  if (!username && !password) return undefined;
  try {
    return { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  } catch {
    return refuse("has a stray % in its login", ENCODING_HINT);
  }
}

export function smtpOptions(written: string): SmtpOptions {
  if (!/^smtps?:\/\//i.test(written))
    refuse(
      "must start with smtp:// or smtps://",
      "For example: smtps://user:password@smtp.example.com",
    );
  const url = URL.parse(written);
  if (!url?.hostname || url.hash || url.pathname.length > 1)
    refuse("is not a valid URL", ENCODING_HINT);
  const { searchParams: query } = url;
  if ([...query].some(([name, value]) => !SWITCHES.includes(name) || !/^(true|false)$/.test(value)))
    refuse("has an unknown option", `These may be true or false: ${SWITCHES.join(", ")}`);
  const secure = url.protocol === "smtps:";
  const auth = loginOf(url);
  const ignoreTLS = query.get("ignoreTLS") === "true";
  if (auth && ignoreTLS) refuse("has a login and ignoreTLS", "A password is sent only over TLS.");
  return {
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: Number(url.port) || (secure ? 465 : 587),
    secure,
    // Otherwise whoever hides the server's offer of STARTTLS gets the password.
    requireTLS: !secure && (auth !== undefined || query.get("requireTLS") === "true"),
    ignoreTLS,
    tls: { rejectUnauthorized: query.get("tls.rejectUnauthorized") !== "false" },
    auth,
  };
}
