import { labelOf, t } from "sangreal/views";
import type { AudioBook } from "../../domain/AudioBook.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";
import FormView from "./form.js";

export default function AudioBookEdit({ audioBook }: { audioBook: AudioBook }) {
  const title = t("default.edit.label", labelOf(audioBook));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={audioBook} />
      <FormView audioBook={audioBook} />
    </Layout>
  );
}
