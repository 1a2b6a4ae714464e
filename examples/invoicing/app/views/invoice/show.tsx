import { labelOf, t } from "sangreal/views";
import type { Invoice } from "../../domain/Invoice.js";
import { ActionButton } from "../components/ActionButton.js";
import { ActionLink } from "../components/ActionLink.js";
import { Children } from "../components/Children.js";
import { Detail, Details } from "../components/Details.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function InvoiceShow({ invoice }: { invoice: Invoice }) {
  const title = labelOf(invoice);
  return (
    <Layout title={title}>
      <PageHeader title={title} record={invoice}>
        <ActionButton action="send" id={invoice.id}>
          Send
        </ActionButton>
        <ActionLink action="edit" id={invoice.id} kind="primary">
          {t("default.button.edit.label")}
        </ActionLink>
        <ActionLink action="history" id={invoice.id}>
          {t("history.label")}
        </ActionLink>
        <ActionLink action="confirmDelete" id={invoice.id} kind="danger">
          {t("default.button.delete.label")}
        </ActionLink>
      </PageHeader>
      <Details record={invoice}>
        <Detail record={invoice} name="number" />
        <Detail record={invoice} name="customer" />
        <Detail record={invoice} name="due" />
        <Detail record={invoice} name="status" />
        <Detail record={invoice} name="total" />
      </Details>
      <Children record={invoice} name="lines" />
    </Layout>
  );
}
