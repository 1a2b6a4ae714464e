import { labelOf, t } from "sangreal/views";
import type { Book } from "../../domain/Book.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";
import FormView from "./form.js";

export default function BookEdit({ book }: { book: Book }) {
  const title = t("default.edit.label", labelOf(book));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={book} />
      <FormView book={book} />
    </Layout>
  );
}
