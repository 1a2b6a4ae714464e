import type { Page } from "sangreal";
import { classLabel, t } from "sangreal/views";
import { AudioBook } from "../../domain/AudioBook.js";
import { ActionLink } from "../components/ActionLink.js";
import { Column } from "../components/Column.js";
import { Filter, ListTools } from "../components/ListTools.js";
import { PageHeader } from "../components/PageHeader.js";
import { Table } from "../components/Table.js";
import { Layout } from "../layouts/Layout.js";

export default function AudioBookIndex({ page }: { page: Page<AudioBook> }) {
  const title = t("default.list.label", classLabel(AudioBook));
  return (
    <Layout title={title}>
      <PageHeader title={title}>
        <ActionLink action="create" kind="primary">
          {t("default.new.label", classLabel(AudioBook))}
        </ActionLink>
      </PageHeader>
      <ListTools of={AudioBook}>
        <Filter of={AudioBook} name="binding" />
        <Filter of={AudioBook} name="inPrint" />
        <Filter of={AudioBook} name="author" />
      </ListTools>
      <Table of={AudioBook} page={page}>
        <Column of={AudioBook} name="title" />
        <Column of={AudioBook} name="price" />
        <Column of={AudioBook} name="binding" />
        <Column of={AudioBook} name="inPrint" />
        <Column of={AudioBook} name="author" />
        <Column of={AudioBook} name="minutes" />
      </Table>
    </Layout>
  );
}
