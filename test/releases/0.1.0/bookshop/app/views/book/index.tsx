import type { Page } from "sangreal";
import { classLabel, t } from "sangreal/views";
import { Book } from "../../domain/Book.js";
import { ActionLink } from "../components/ActionLink.js";
import { Column } from "../components/Column.js";
import { Filter, ListTools } from "../components/ListTools.js";
import { PageHeader } from "../components/PageHeader.js";
import { Table } from "../components/Table.js";
import { Layout } from "../layouts/Layout.js";

export default function BookIndex({ page }: { page: Page<Book> }) {
  const title = t("default.list.label", classLabel(Book));
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="create" kind="primary">
          {t("default.new.label", classLabel(Book))}
        </ActionLink>
      </PageHeader>
      <ListTools of={Book}>
        <Filter of={Book} name="binding" />
        <Filter of={Book} name="inPrint" />
        <Filter of={Book} name="author" />
      </ListTools>
      <Table of={Book} page={page}>
        <Column of={Book} name="title" />
        <Column of={Book} name="price" />
        <Column of={Book} name="binding" />
        <Column of={Book} name="inPrint" />
        <Column of={Book} name="author" />
      </Table>
    </Layout>
  );
}
