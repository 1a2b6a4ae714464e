import { Domain, type Constraints, type HasMany } from "sangreal";
import { hashPassword, isPermission, subject } from "sangreal/security";
import type { Role } from "./Role.js";

/** Whoever can change these could take over the account, or give it rights. */
const byAnotherAdmin = {
  bindable: (user: { username: string }) =>
    subject().isPermitted("*") && subject().principal !== user.username,
};
const hidden = { password: true, display: false, bindable: false };

export class User extends Domain {
  username!: string;
  /** Set it to the plain password: saving replaces that with its hash. */
  password?: string;
  roles!: HasMany<Role>;
  permissions: string[] = [];
  locked = false;
  disabled = false;
  /** Only for a bare digest from a Shiro application. */
  passwordSalt?: string;
  openIdIssuer?: string;
  openIdSubject?: string;

  private storedHash?: string;

  static constraints: Constraints<User> = {
    username: { ...byAnotherAdmin, unique: true, maxSize: 100 },
    password: { ...byAnotherAdmin, password: true, minSize: 8 },
    roles: byAnotherAdmin,
    permissions: { ...byAnotherAdmin, validator: (all) => all.every(isPermission) },
    locked: byAnotherAdmin,
    disabled: byAnotherAdmin,
    passwordSalt: hidden,
    openIdIssuer: hidden,
    openIdSubject: { ...hidden, unique: "openIdIssuer" },
  };

  static mapping = { password: { column: "password_hash" } };

  /** For a hash made elsewhere, which is stored as it is. */
  usePasswordHash(hash: string, salt?: string): this {
    this.password = this.storedHash = hash;
    this.passwordSalt = salt;
    return this;
  }

  afterLoad(): void {
    this.storedHash = this.password;
  }

  async beforeInsert(): Promise<void> {
    if (this.password && this.password !== this.storedHash)
      this.usePasswordHash(await hashPassword(this.password));
  }

  beforeUpdate(): Promise<void> {
    return this.beforeInsert();
  }

  toString(): string {
    return this.username;
  }
}
