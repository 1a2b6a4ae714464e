import { classLabel, t } from "sangreal/views";
import type { Author } from "../../domain/Author.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";
import FormView from "./form.js";

export default function AuthorCreate({ author }: { author: Author }) {
  const title = t("default.create.label", classLabel(author));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={author} />
      <FormView author={author} />
    </Layout>
  );
}
