import { labelOf, t } from "sangreal/views";
import type { Author } from "../../domain/Author.js";
import { ActionLink } from "../components/ActionLink.js";
import { Children } from "../components/Children.js";
import { Detail, Details } from "../components/Details.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function AuthorShow({ author }: { author: Author }) {
  const title = labelOf(author);
  return (
    <Layout title={title}>
      <PageHeader title={title} record={author}>
        <ActionLink action="edit" id={author.id} kind="primary">
          {t("default.button.edit.label")}
        </ActionLink>
        <ActionLink action="confirmDelete" id={author.id} kind="danger">
          {t("default.button.delete.label")}
        </ActionLink>
      </PageHeader>
      <p class="hint">Ask at the till about signed copies by this Author.</p>
      <Details record={author}>
        <Detail record={author} name="name" />
        <Detail record={author} name="born" />
      </Details>
      <Children record={author} name="books" />
    </Layout>
  );
}
