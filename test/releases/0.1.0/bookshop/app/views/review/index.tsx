import type { Page } from "sangreal";
import { classLabel, t } from "sangreal/views";
import { Review } from "../../domain/Review.js";
import { ActionLink } from "../components/ActionLink.js";
import { Column } from "../components/Column.js";
import { Filter, ListTools } from "../components/ListTools.js";
import { PageHeader } from "../components/PageHeader.js";
import { Table } from "../components/Table.js";
import { Layout } from "../layouts/Layout.js";

export default function ReviewIndex({ page }: { page: Page<Review> }) {
  const title = t("default.list.label", classLabel(Review));
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="create" kind="primary">
          {t("default.new.label", classLabel(Review))}
        </ActionLink>
      </PageHeader>
      <ListTools of={Review}>
        <Filter of={Review} name="book" />
      </ListTools>
      <Table of={Review} page={page}>
        <Column of={Review} name="summary" />
        <Column of={Review} name="stars" />
        <Column of={Review} name="book" />
      </Table>
    </Layout>
  );
}
