import { labelOf, t } from "sangreal/views";
import type { Book } from "../../domain/Book.js";
import { DeletePrompt } from "../components/DeletePrompt.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function BookDelete({ book }: { book: Book }) {
  const title = t("default.delete.label", labelOf(book));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={book} />
      <DeletePrompt record={book} />
    </Layout>
  );
}
