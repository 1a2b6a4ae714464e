import type { Page } from "sangreal";
import { classLabel, t } from "sangreal/views";
import { Author } from "../../domain/Author.js";
import { ActionLink } from "../components/ActionLink.js";
import { Column } from "../components/Column.js";
import { ListTools } from "../components/ListTools.js";
import { PageHeader } from "../components/PageHeader.js";
import { Table } from "../components/Table.js";
import { Layout } from "../layouts/Layout.js";

export default function AuthorIndex({ page }: { page: Page<Author> }) {
  const title = t("default.list.label", classLabel(Author));
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="create" kind="primary">
          {t("default.new.label", classLabel(Author))}
        </ActionLink>
      </PageHeader>
      <ListTools of={Author} />
      <Table of={Author} page={page}>
        <Column of={Author} name="name" />
        <Column of={Author} name="born" />
      </Table>
    </Layout>
  );
}
