import { subject } from "sangreal/security";
import { t, url } from "sangreal/views";

export function LoginControl() {
  const { isGuest, principal } = subject();
  const at = (action: string) => url({ controller: "auth", action });
  if (isGuest) {
    return (
      <a class="login-control" href={at("login")}>
        {t("auth.login")}
      </a>
    );
  }
  return (
    <form class="login-control" method="post" action={at("logout")}>
      <a href={at("account")}>{principal}</a>
      <button class="button small">{t("auth.logout")}</button>
    </form>
  );
}
