import { t } from "sangreal/views";
import type { ChangePasswordCommand } from "../../commands/ChangePasswordCommand.js";
import { InputField } from "../components/fields.js";
import { Form } from "../components/Form.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function ChangePassword({ form }: { form: ChangePasswordCommand }) {
  const title = t("auth.changePassword");
  return (
    <Layout title={title}>
      <PageHeader title={title} />
      <Form record={form} to={{ action: "changePassword" }} submitLabel={title}>
        <InputField record={form} name="currentPassword" autocomplete="current-password" />
        <InputField record={form} name="password" />
        <InputField record={form} name="confirmation" />
      </Form>
    </Layout>
  );
}
