import { labelOf, t } from "sangreal/views";
import type { Review } from "../../domain/Review.js";
import { DeletePrompt } from "../components/DeletePrompt.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function ReviewDelete({ review }: { review: Review }) {
  const title = t("default.delete.label", labelOf(review));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={review} />
      <DeletePrompt record={review} />
    </Layout>
  );
}
