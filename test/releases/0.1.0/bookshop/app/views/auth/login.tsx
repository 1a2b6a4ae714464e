import { openId } from "sangreal/security";
import { t } from "sangreal/views";
import type { LoginCommand } from "../../commands/LoginCommand.js";
import { ActionLink } from "../components/ActionLink.js";
import { CheckboxField, InputField } from "../components/fields.js";
import { Form } from "../components/Form.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function Login({ form }: { form: LoginCommand }) {
  const title = t("auth.login");
  return (
    <Layout title={title}>
      <PageHeader title={title} />
      <Form record={form} to={{ action: "login" }} submitLabel={title}>
        <InputField record={form} name="username" autocomplete="username" autocapitalize="none" />
        <InputField record={form} name="password" autocomplete="current-password" />
        <CheckboxField record={form} name="rememberMe" />
      </Form>
      <div class="actions">
        {openId.isEnabled() && <ActionLink action="openId">{t("auth.openId")}</ActionLink>}
        <ActionLink action="signup">{t("auth.signup")}</ActionLink>
      </div>
    </Layout>
  );
}
