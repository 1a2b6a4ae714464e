import type { Page } from "sangreal";
import { classLabel, pluralLabel, t } from "sangreal/views";
import { Invoice } from "../../domain/Invoice.js";
import { ActionLink } from "../components/ActionLink.js";
import { Column } from "../components/Column.js";
import { Filter, ListTools } from "../components/ListTools.js";
import { PageHeader } from "../components/PageHeader.js";
import { RangeFilter } from "../components/RangeFilter.js";
import { BulkAction } from "../components/Selection.js";
import { Table } from "../components/Table.js";
import { Layout } from "../layouts/Layout.js";

export default function InvoiceIndex({ page }: { page: Page<Invoice> }) {
  const title = pluralLabel(Invoice);
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="create" kind="primary">
          {t("default.new.label", classLabel(Invoice))}
        </ActionLink>
      </PageHeader>
      <ListTools of={Invoice}>
        <Filter of={Invoice} name="customer" />
        <Filter of={Invoice} name="status" />
        <RangeFilter of={Invoice} name="due" />
      </ListTools>
      <Table
        of={Invoice}
        page={page}
        actions={<BulkAction action="markPaid">Mark as paid</BulkAction>}
      >
        <Column of={Invoice} name="number" />
        <Column of={Invoice} name="customer" />
        <Column of={Invoice} name="due" />
        <Column of={Invoice} name="status" />
        <Column of={Invoice} name="total" />
      </Table>
    </Layout>
  );
}
