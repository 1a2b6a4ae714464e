import { apiTokens, login, logout, openId, takeLoginTarget, type Guard } from "sangreal/security";
import { Controller } from "sangreal/web";
import { ChangePasswordCommand } from "../commands/ChangePasswordCommand.js";
import { LoginCommand } from "../commands/LoginCommand.js";
import { User } from "../domain/User.js";
import AccountView from "../views/auth/account.js";
import LoginView from "../views/auth/login.js";
import PasswordView from "../views/auth/password.js";

export class AuthController extends Controller {
  static guard: Guard = "authenticated";
  static guards: Record<string, Guard> = {
    login: "public",
    logout: "public",
    openId: "public",
    callback: "public",
  };
  static allowedMethods = { logout: "POST", createToken: "POST", revokeToken: "POST" };

  async login(): Promise<Response> {
    if (!this.isPost) return this.render(LoginView, { form: LoginCommand.build() });
    const form = await this.bind(LoginCommand.build());
    try {
      await login(form.username ?? "", form.password ?? "", { rememberMe: form.rememberMe });
    } catch (error) {
      return this.reject(error, LoginView, { form });
    }
    return this.wantsJson ? this.noContent() : this.redirect(takeLoginTarget());
  }

  async logout(): Promise<Response> {
    await logout();
    this.flash("auth.logged.out");
    return this.redirect({ action: "login" });
  }

  /** The new hash ends every other session and token of the account. */
  async changePassword(): Promise<Response> {
    const username = this.subject.principal ?? "";
    if (!this.isPost) return this.render(PasswordView, { form: ChangePasswordCommand.build() });
    const form = await this.bind(ChangePasswordCommand.build());
    try {
      await form.ensureValid();
      await login(username, form.currentPassword, { realm: "database" });
      const user = (await User.findBy({ username })) ?? this.notFound();
      user.password = form.password;
      await user.save();
      await login(username, form.password);
    } catch (error) {
      return this.reject(error, PasswordView, { form });
    }
    this.flash("auth.password.changed");
    return this.redirect({ action: "account" });
  }

  async account(): Promise<Response> {
    const tokens = await apiTokens.list();
    return this.render(AccountView, { tokens });
  }

  async createToken(): Promise<Response> {
    const token = await apiTokens.create(this.params.text("name") ?? "");
    if (this.wantsJson) return this.json({ token }, 201);
    return this.render(AccountView, { tokens: await apiTokens.list(), token });
  }

  async revokeToken(): Promise<Response> {
    await apiTokens.revoke(this.params.id ?? "");
    return this.redirect({ action: "account" });
  }

  async openId(): Promise<Response> {
    return this.redirect(await openId.begin());
  }

  async callback(): Promise<Response> {
    try {
      await openId.finish();
    } catch (error) {
      return this.reject(error, LoginView, { form: LoginCommand.build() });
    }
    return this.redirect(takeLoginTarget());
  }

  private get isPost(): boolean {
    return this.request.method === "POST";
  }
}
