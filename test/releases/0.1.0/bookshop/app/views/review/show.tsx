import { labelOf, t } from "sangreal/views";
import type { Review } from "../../domain/Review.js";
import { ActionLink } from "../components/ActionLink.js";
import { Detail, Details } from "../components/Details.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function ReviewShow({ review }: { review: Review }) {
  const title = labelOf(review);
  return (
    <Layout title={title}>
      <PageHeader title={title} record={review}>
        <ActionLink action="edit" id={review.id} kind="primary">
          {t("default.button.edit.label")}
        </ActionLink>
        <ActionLink action="confirmDelete" id={review.id} kind="danger">
          {t("default.button.delete.label")}
        </ActionLink>
      </PageHeader>
      <Details record={review}>
        <Detail record={review} name="summary" />
        <Detail record={review} name="stars" />
        <Detail record={review} name="book" />
      </Details>
    </Layout>
  );
}
