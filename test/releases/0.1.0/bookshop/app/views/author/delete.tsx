import { labelOf, t } from "sangreal/views";
import type { Author } from "../../domain/Author.js";
import { DeletePrompt } from "../components/DeletePrompt.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function AuthorDelete({ author }: { author: Author }) {
  const title = t("default.delete.label", labelOf(author));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={author} />
      <DeletePrompt record={author} />
    </Layout>
  );
}
