import { classLabel, t } from "sangreal/views";
import type { Book } from "../../domain/Book.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";
import FormView from "./form.js";

export default function BookCreate({ book }: { book: Book }) {
  const title = t("default.create.label", classLabel(book));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={book} />
      <FormView book={book} />
    </Layout>
  );
}
