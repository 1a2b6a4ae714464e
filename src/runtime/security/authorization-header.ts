import { HttpError } from "../http/http-error.js";
import type { RequestContext } from "../http/request-context.js";
import type { Identity } from "../support/subject.js";
import { demandsHeader } from "./access.js";
import { attemptLogin } from "./attempts.js";
import { subjectOf } from "./identity.js";
import { outageOf } from "./login.js";
import type { Rule } from "./rules.js";
import { subject } from "./subject.js";
import { identityOfToken } from "./tokens.js";

const SCHEMES: Partial<
  Record<string, { name: string; read(credentials: string): Promise<Identity | undefined> }>
> = {
  authcBearer: { name: "Bearer", read: identityOfToken },
  authcBasic: {
    name: "Basic",
    read(credentials) {
      const [username = "", ...password] = Buffer.from(credentials, "base64").toString().split(":");
      return attemptLogin(username, password.join(":"));
    },
  },
};

export function challenge(schemes: string[]): HttpError {
  return new HttpError(401, undefined, {
    "WWW-Authenticate": schemes.map((name) => `${name} realm="application"`).join(", "),
  });
}

/** Takes the subject from Basic or Bearer credentials, where the filters offer that. */
export async function readAuthorization(
  request: RequestContext,
  filters: Rule["filters"],
): Promise<void> {
  const [sent = "", credentials = ""] =
    request.context.req.header("authorization")?.trim().split(/ +/) ?? [];
  const offered = filters.flatMap(({ name, args }) =>
    SCHEMES[name] ? [{ ...SCHEMES[name], args }] : [],
  );
  const scheme = offered.find(({ name }) => name.toLowerCase() === sent.toLowerCase());
  if (scheme) {
    const identity = await scheme.read(credentials).catch((error: unknown) => {
      if ((error as HttpError).status !== 401) throw error;
    });
    Object.assign(request, {
      identity: undefined,
      subject: identity && (await subjectOf(identity)),
    });
  }
  const demanded = offered.filter(
    (each) => each === scheme || demandsHeader(each.args, request.method),
  );
  if (demanded.length === 0 || subject().isAuthenticated) return;
  request.wantsJson = true;
  throw outageOf(request) ?? challenge([...new Set(demanded.map(({ name }) => name))]);
}
