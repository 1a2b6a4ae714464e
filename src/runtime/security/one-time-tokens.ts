import { withTransaction } from "../database/connection.js";
import { LoginError } from "../http/http-error.js";
import { currentSite } from "../http/site.js";
import { t } from "../i18n/messages.js";
import type { Domain } from "../records/domain.js";
import { unscoped } from "../records/scopes/viewer.js";
import { digest, newToken } from "../support/tokens.js";

// Always in the database, so that using one up is part of the transaction that it allows.

const FORMAT_VERSION = 1;

interface TokenKind<Holder> {
  /** A token is good for no other. */
  purpose: string;
  minutes: number;
  /** The record that a token was issued for, unless it may no longer use one. */
  find(id: string): Promise<Holder | null>;
  /** Any text. When it changes, the holder's tokens end. */
  stamp(holder: Holder): string;
}

interface Stored<Data> {
  id: string;
  stamp: string;
  data: Data;
}

const unusable = (): LoginError => new LoginError(400, t("auth.link.invalid"));

/**
 * The secrets in mailed links: random, stored as hashes, and good once, for one purpose and a short
 * time. Each belongs to a record, and may carry JSON.
 *
 * @example
 * const tokens = new OneTimeTokens<User>({
 *   purpose: "unlock",
 *   minutes: 30,
 *   find: (id) => User.get(id),
 *   stamp: (user) => user.email ?? "",
 * });
 */
export class OneTimeTokens<Holder extends Domain, Data = void> {
  constructor(private readonly kind: TokenKind<Holder>) {}

  /** How long a token lasts. */
  get minutes(): number {
    return this.kind.minutes;
  }

  /** Gives a new token. Only its hash is kept. */
  async issue(holder: Holder, data: Data): Promise<string> {
    const token = newToken();
    const stored: Stored<Data> = { id: String(holder.id), stamp: this.stampOf(holder), data };
    const lifetime = this.minutes * 60_000;
    await currentSite().databaseStore.set(this.keyOf(token), JSON.stringify(stored), lifetime);
    return token;
  }

  /** What a token stands for, without using it up. Throws a `LoginError` of 400 unless it is good. */
  async read(token: string): Promise<{ holder: Holder; data: Data }> {
    const text = await currentSite().databaseStore.get(this.keyOf(token));
    if (!text) throw unusable();
    const { id, stamp, data } = JSON.parse(text) as Stored<Data>;
    const holder = await unscoped(() => this.kind.find(id));
    if (!holder || this.stampOf(holder) !== stamp) throw unusable();
    return { holder, data };
  }

  /** Uses a token up and runs `work`, unscoped, in one transaction. If that throws, the token stays good. */
  async redeem(
    token: string,
    work: (holder: Holder, data: Data) => Promise<unknown>,
  ): Promise<void> {
    await withTransaction(async () => {
      const { holder, data } = await this.read(token);
      if (!(await currentSite().databaseStore.take(this.keyOf(token)))) throw unusable();
      await unscoped(() => work(holder, data));
    });
  }

  private keyOf(token: string): string {
    return `once:${FORMAT_VERSION}:${digest(`${this.kind.purpose}\n${token}`)}`;
  }

  private stampOf(holder: Holder): string {
    return digest(this.kind.stamp(holder));
  }
}
