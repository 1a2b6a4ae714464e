import { openId, subject, type ApiToken } from "sangreal/security";
import { site, t, url } from "sangreal/views";
import { ActionLink } from "../components/ActionLink.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

/** `token` has just been made, and is never shown again. */
export default function Account({ tokens, token }: { tokens: ApiToken[]; token?: string }) {
  const title = subject().principal ?? "";
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="changePassword">{t("auth.changePassword")}</ActionLink>
        {openId.isEnabled() && (
          <form method="post" action={url({ action: "openId" })}>
            <button class="button">{t("auth.openId.link")}</button>
          </form>
        )}
      </PageHeader>
      <h2>{t("auth.tokens")}</h2>
      {token && (
        <div class="card form">
          <p role="status">{t("auth.token.created")}</p>
          <pre>Authorization: Bearer {token}</pre>
        </div>
      )}
      <form class="list-tools" method="post" action={url({ action: "createToken" })}>
        <label class="wide">
          {t("auth.token.name")}
          <input name="name" required maxlength={100} />
        </label>
        <button class="button">{t("auth.token.create")}</button>
      </form>
      {tokens.length > 0 && (
        <ul class="card rows">
          {tokens.map(({ id, name, created }) => (
            <li>
              <form class="page-header" method="post" action={url({ action: "revokeToken", id })}>
                <span>
                  {name} <span class="muted">{created.toLocaleDateString(site().locale)}</span>
                </span>
                <button class="button small danger">{t("auth.token.revoke")}</button>
              </form>
            </li>
          ))}
        </ul>
      )}
    </Layout>
  );
}
