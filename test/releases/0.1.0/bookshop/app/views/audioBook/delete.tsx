import { labelOf, t } from "sangreal/views";
import type { AudioBook } from "../../domain/AudioBook.js";
import { DeletePrompt } from "../components/DeletePrompt.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

export default function AudioBookDelete({ audioBook }: { audioBook: AudioBook }) {
  const title = t("default.delete.label", labelOf(audioBook));
  return (
    <Layout title={title}>
      <PageHeader title={title} record={audioBook} />
      <DeletePrompt record={audioBook} />
    </Layout>
  );
}
