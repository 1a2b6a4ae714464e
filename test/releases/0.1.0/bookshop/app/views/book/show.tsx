import { labelOf, t } from "sangreal/views";
import type { Book } from "../../domain/Book.js";
import { ActionLink } from "../components/ActionLink.js";
import { Children } from "../components/Children.js";
import { Detail, Details } from "../components/Details.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function BookShow({ book }: { book: Book }) {
  const title = labelOf(book);
  return (
    <Layout title={title}>
      <PageHeader title={title} record={book}>
        <ActionLink action="edit" id={book.id} kind="primary">
          {t("default.button.edit.label")}
        </ActionLink>
        <ActionLink action="confirmDelete" id={book.id} kind="danger">
          {t("default.button.delete.label")}
        </ActionLink>
      </PageHeader>
      {!book.inPrint && <p class="hint">Only second-hand copies are left.</p>}
      <Details record={book}>
        <Detail record={book} name="title" />
        <Detail record={book} name="price" />
        <Detail record={book} name="binding" />
        <Detail record={book} name="inPrint" />
        <Detail record={book} name="cover" />
        <Detail record={book} name="author" />
        <Detail record={book} name="blurb" />
      </Details>
      <Children record={book} name="reviews" />
    </Layout>
  );
}
