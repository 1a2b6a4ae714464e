import { HttpError } from "../http/http-error.js";
import { currentRequest } from "../http/request-context.js";
import { currentSite } from "../http/site.js";
import type { Identity } from "../support/subject.js";
import { digest, newToken } from "../support/tokens.js";
import { MAX_LOGIN_MS, subjectOf } from "./identity.js";

// Always in the database, since they have to outlive a restart of Redis.

const MAX_TOKENS = 50;

/** A token as `apiTokens.list` gives it. Its `id` serves to revoke it, and is not the secret. */
export interface ApiToken {
  id: string;
  name: string;
  created: Date;
}

interface Stored {
  identity: Identity;
  name: string;
  created: string;
}

function ownerOf({ claims: [first] }: Identity): string {
  return digest(`${first?.realm}\n${first?.principal}`).slice(0, 16);
}

/** Only a session may manage tokens: a stolen one must not be able to make more. */
function sessionIdentity(): Identity {
  const { identity, subject } = currentRequest();
  if (!identity || !subject?.isAuthenticated) throw new HttpError(403);
  return identity;
}

/** The current subject's tokens for `Authorization: Bearer`. Each has its owner's rights, until it is revoked. */
export const apiTokens = {
  /** Oldest first. */
  async list(): Promise<ApiToken[]> {
    const prefix = `token:${ownerOf(sessionIdentity())}:`;
    const tokens: ApiToken[] = [];
    for (const [key, text] of await currentSite().databaseStore.entries(prefix)) {
      const { identity, name, created } = JSON.parse(text) as Stored;
      if (await subjectOf(identity))
        tokens.push({ id: key.slice(prefix.length), name, created: new Date(created) });
      else await currentSite().databaseStore.delete(key);
    }
    return tokens.sort((a, b) => Number(a.created) - Number(b.created));
  },

  /** Gives the token. Only its hash is kept, so it cannot be shown again. */
  async create(name: string): Promise<string> {
    if ((await apiTokens.list()).length >= MAX_TOKENS) throw new HttpError(409);
    const { claims } = sessionIdentity();
    const [owner, secret] = [ownerOf({ claims }), newToken()];
    const stored: Stored = {
      identity: { claims },
      name: name.slice(0, 100),
      created: new Date().toISOString(),
    };
    await currentSite().databaseStore.set(
      `token:${owner}:${digest(secret)}`,
      JSON.stringify(stored),
      MAX_LOGIN_MS,
    );
    return `${owner}.${secret}`;
  },

  /** Ends one of the subject's own tokens, by the `id` that `list` gives. */
  revoke(id: string): Promise<void> {
    return currentSite().databaseStore.delete(`token:${ownerOf(sessionIdentity())}:${id}`);
  },
};

export async function identityOfToken(token: string): Promise<Identity | undefined> {
  const [, owner, secret = ""] = /^([\da-f]{16})\.([\w-]{43})$/.exec(token) ?? [];
  const text = owner && (await currentSite().databaseStore.get(`token:${owner}:${digest(secret)}`));
  return text ? (JSON.parse(text) as Stored).identity : undefined;
}
