import type {
  AuthorizationCodeGrantChecks,
  ClientAuth,
  Configuration,
  IDToken,
} from "openid-client";
import { messageOf } from "../../model/diagnostics.js";
import { log } from "../support/log.js";
import { OutageError } from "./outage.js";
import type { OpenIdSettings } from "./types.js";

const TIMEOUT_SECONDS = 10;

const library = (): Promise<typeof import("openid-client")> => import("openid-client");

/** One for each way to present the client's secret, in the order in which they are tried. */
type Configurations = [Configuration, ...Configuration[]];
const discovered = new WeakMap<OpenIdSettings, Configurations>();

/** The library's own also escapes `-`, `_` and `.`, which some providers do not decode. */
function basicAuth(secret: string): ClientAuth {
  return (_server, { client_id: id }, _body, headers) => {
    const pair = [id, secret].map(encodeURIComponent).join(":");
    headers.set("authorization", `Basic ${btoa(pair)}`);
  };
}

async function proofsFor(
  secret: string | undefined,
  advertised = ["client_secret_basic"],
): Promise<[ClientAuth, ...ClientAuth[]]> {
  const { ClientSecretJwt, ClientSecretPost, None } = await library();
  if (!secret) return [None()];
  const methods = {
    client_secret_basic: basicAuth(secret),
    client_secret_post: ClientSecretPost(secret),
    client_secret_jwt: ClientSecretJwt(secret),
  };
  const [first = methods.client_secret_basic, ...others] = Object.entries(methods)
    .filter(([name]) => advertised.includes(name))
    .map(([, proof]) => proof);
  return [first, ...others];
}

async function discover({
  issuer,
  clientId,
  clientSecret,
}: OpenIdSettings): Promise<Configurations> {
  const client = await library();
  const address = new URL(issuer);
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(address.hostname);
  const execute = [
    client.enableNonRepudiationChecks,
    ...(isLocal ? [client.allowInsecureRequests] : []),
  ];
  const options = { execute, timeout: TIMEOUT_SECONDS };
  const server = (
    await client.discovery(address, clientId, undefined, undefined, options)
  ).serverMetadata();
  const configure = (proof: ClientAuth): Configuration => {
    const configuration = new client.Configuration(server, clientId, undefined, proof);
    configuration.timeout = TIMEOUT_SECONDS;
    for (const extend of execute) extend(configuration);
    return configuration;
  };
  const [first, ...others] = await proofsFor(
    clientSecret,
    server.token_endpoint_auth_methods_supported,
  );
  return [configure(first), ...others.map(configure)];
}

/** In the provider's own words where it gave any, such as `invalid_client`. */
async function reasonOf(error: unknown): Promise<string> {
  const client = await library();
  const details: unknown[] = [];
  if (
    error instanceof client.ResponseBodyError ||
    error instanceof client.AuthorizationResponseError
  )
    details.push(error.error, error.error_description);
  else if (error instanceof client.WWWAuthenticateChallengeError) {
    const body: unknown = await error.response.json().catch(() => error.cause[0]?.parameters);
    const said: Record<string, unknown> = Object(body);
    details.push(said.error, said.error_description);
  } else if (error instanceof Error && error.cause instanceof Error)
    details.push(error.cause.message);
  return [messageOf(error), ...details].filter(Boolean).join(": ");
}

/** The status of the provider's answer, if that is what the error is about. */
function statusOf(error: unknown): number | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error.cause instanceof Response) return error.cause.status;
  return "status" in error ? Number(error.status) : undefined;
}

function isOutage(error: unknown): boolean {
  // This is how fetch reports a fault of the network.
  if (error instanceof TypeError) return error.cause instanceof Error;
  const isTimeout = error instanceof Error && "code" in error && error.code === "OAUTH_TIMEOUT";
  return isTimeout || (statusOf(error) ?? 0) >= 500;
}

async function configurationsOf(settings: OpenIdSettings): Promise<Configurations> {
  try {
    const found = discovered.get(settings) ?? (await discover(settings));
    discovered.set(settings, found);
    return found;
  } catch (error) {
    log.error(`OpenID Connect: ${await reasonOf(error)}`);
    throw new OutageError(error);
  }
}

export async function configurationOf(settings: OpenIdSettings): Promise<Configuration> {
  return (await configurationsOf(settings))[0];
}

/**
 * The claims of the verified ID token, or undefined with the reason logged. A provider advertises
 * what any of its clients may use, not what ours was registered for: so if it refuses the client,
 * the next method is tried, and the one that worked comes first from then on.
 */
export async function redeemCode(
  settings: OpenIdSettings,
  answer: URL,
  checks: AuthorizationCodeGrantChecks,
): Promise<IDToken | undefined> {
  const { authorizationCodeGrant } = await library();
  const configurations = await configurationsOf(settings);
  for (const configuration of configurations) {
    try {
      const tokens = await authorizationCodeGrant(configuration, answer, checks);
      discovered.set(settings, [
        configuration,
        ...configurations.filter((each) => each !== configuration),
      ]);
      return tokens.claims();
    } catch (error) {
      const reason = await reasonOf(error);
      log.warn(`OpenID Connect: ${reason}`);
      if (isOutage(error)) throw new OutageError(error);
      if (statusOf(error) !== 401 && !/\b(invalid|unauthorized)_client\b/.test(reason)) break;
    }
  }
  return undefined;
}
