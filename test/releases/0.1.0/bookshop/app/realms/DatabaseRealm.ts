import { randomUUID } from "node:crypto";
import {
  hashPassword,
  needsRehash,
  verifyPassword,
  type Account,
  type OpenIdentity,
  type Realm,
} from "sangreal/security";
import { User } from "../domain/User.js";

/** How a Shiro application made its bare digests, if you have any: add its algorithm and iterations. */
const LEGACY = { iterations: 1 };

export class DatabaseRealm implements Realm {
  readonly name = "database";

  async authenticate(username: string, password: string): Promise<string | undefined> {
    const user = await this.usable(username);
    const isRight = await verifyPassword(password, user?.password, {
      ...LEGACY,
      salt: user?.passwordSalt,
    });
    if (!user?.password || !isRight) return undefined;
    if (needsRehash(user.password)) await user.usePasswordHash(await hashPassword(password)).save();
    return user.username;
  }

  async accountOf(username: string): Promise<Account | undefined> {
    const user = await this.usable(username);
    if (!user) return undefined;
    return {
      roles: user.roles.map((role) => role.name),
      permissions: [user, ...user.roles].flatMap((holder) => holder.permissions),
      credentials: `${user.id} ${user.password}`,
    };
  }

  /** By issuer and subject alone. A name or an e-mail address proves nothing about a local user. */
  async openIdPrincipal(
    { issuer, subject, claims }: OpenIdentity,
    { linkTo, mayCreate }: { linkTo?: string; mayCreate: boolean },
  ): Promise<string | undefined> {
    const link = { openIdIssuer: issuer, openIdSubject: subject };
    const linked = await User.findBy(link);
    if (linked) return linked.username;
    if (linkTo) {
      const user = await this.usable(linkTo);
      return user ? (await Object.assign(user, link).save()).username : undefined;
    }
    if (!mayCreate) return undefined;
    const wished = String(claims.preferred_username ?? subject).slice(0, 80);
    const isTaken = (await User.countBy({ username: wished })) > 0;
    const username = isTaken ? `${wished}-${randomUUID().slice(0, 8)}` : wished;
    return (await User.create({ ...link, username })).username;
  }

  private usable(username: string): Promise<User | null> {
    return User.findBy({ username, locked: false, disabled: false }, { include: ["roles"] });
  }
}
