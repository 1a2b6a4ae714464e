import { HttpError, LoginError } from "../http/http-error.js";
import { url } from "../http/links.js";
import { currentRequest } from "../http/request-context.js";
import { t } from "../i18n/messages.js";
import { unscoped } from "../records/scopes/viewer.js";
import { AUTH_CONTROLLER } from "./access.js";
import { identityOf } from "./identity.js";
import { establish } from "./login.js";
import { configurationOf, redeemCode } from "./open-id-provider.js";
import { currentPolicy } from "./state.js";
import type { OpenIdentity, OpenIdSettings } from "./types.js";

const PENDING = "sangreal.openId";

type Pending = { verifier: string; state: string; nonce: string; isLink: boolean };

function settings(): OpenIdSettings {
  const { openId } = currentPolicy();
  if (!openId) throw new HttpError(404);
  return openId;
}

function redirectUri(): string {
  return (
    settings().redirectUri ??
    currentRequest().url.origin + url({ controller: AUTH_CONTROLLER, action: "callback" })
  );
}

async function verifiedIdentity({
  verifier,
  state,
  nonce,
}: Pending): Promise<OpenIdentity | undefined> {
  const answer = new URL(redirectUri() + currentRequest().url.search);
  const checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce };
  const claims = await redeemCode(settings(), answer, checks);
  return claims && { issuer: claims.iss, subject: claims.sub, claims };
}

/** Signing in through OpenID Connect: the code flow, with PKCE. */
export const openId = {
  isEnabled: (): boolean => currentPolicy().openId !== undefined,

  /** Gives the provider's URL. A POST by someone who is logged in asks to link the identity to their account. */
  async begin(): Promise<string> {
    const client = await import("openid-client");
    const { session, method, subject } = currentRequest();
    const isLink = method === "POST" && Boolean(subject?.isAuthenticated);
    const pending: Pending = {
      verifier: client.randomPKCECodeVerifier(),
      state: client.randomState(),
      nonce: client.randomNonce(),
      isLink,
    };
    const target = client.buildAuthorizationUrl(await configurationOf(settings()), {
      redirect_uri: redirectUri(),
      scope: "openid profile email",
      code_challenge: await client.calculatePKCECodeChallenge(pending.verifier),
      code_challenge_method: "S256",
      state: pending.state,
      nonce: pending.nonce,
    });
    session.set(PENDING, pending);
    return target.href;
  },

  /** Logs in the user whom the provider's answer is linked to, or throws a `LoginError`. */
  async finish(): Promise<void> {
    const { session, subject, identity: current } = currentRequest();
    const mayCreate = settings().createUsers ?? false;
    const pending = session.get<Pending>(PENDING);
    session.delete(PENDING);
    const found = pending && (await verifiedIdentity(pending));
    if (!found) throw new LoginError(401, t("auth.openId.failed"));
    for (const realm of currentPolicy().realms) {
      const linkTo =
        pending.isLink && subject?.isAuthenticated
          ? current?.claims.find((claim) => claim.realm === realm.name)?.principal
          : undefined;
      const principal =
        pending.isLink && !linkTo
          ? undefined
          : await unscoped(() => realm.openIdPrincipal?.(found, { linkTo, mayCreate }));
      const identity = principal && (await identityOf([[realm, principal]]));
      if (identity) return establish(identity);
    }
    throw new LoginError(401, t("auth.openId.unknown"));
  },
};
