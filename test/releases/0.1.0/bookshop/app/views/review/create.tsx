import { classLabel, t } from "sangreal/views";
import type { Review } from "../../domain/Review.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";
import FormView from "./form.js";

export default function ReviewCreate({ review }: { review: Review }) {
  const title = t("default.create.label", classLabel(review));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={review} />
      <FormView review={review} />
    </Layout>
  );
}
