import { labelOf, t } from "sangreal/views";
import type { AudioBook } from "../../domain/AudioBook.js";
import { ActionLink } from "../components/ActionLink.js";
import { Children } from "../components/Children.js";
import { Detail, Details } from "../components/Details.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function AudioBookShow({ audioBook }: { audioBook: AudioBook }) {
  const title = labelOf(audioBook);
  return (
    <Layout title={title}>
      <PageHeader title={title} record={audioBook}>
        <ActionLink action="edit" id={audioBook.id} kind="primary">
          {t("default.button.edit.label")}
        </ActionLink>
        <ActionLink action="confirmDelete" id={audioBook.id} kind="danger">
          {t("default.button.delete.label")}
        </ActionLink>
      </PageHeader>
      <Details record={audioBook}>
        <Detail record={audioBook} name="title" />
        <Detail record={audioBook} name="price" />
        <Detail record={audioBook} name="binding" />
        <Detail record={audioBook} name="inPrint" />
        <Detail record={audioBook} name="cover" />
        <Detail record={audioBook} name="author" />
        <Detail record={audioBook} name="blurb" />
        <Detail record={audioBook} name="minutes" />
      </Details>
      <Children record={audioBook} name="reviews" />
    </Layout>
  );
}
