import { labelOf, recordUrl, searchEverywhere, t } from "sangreal/views";
import { PageHeader } from "./components/PageHeader.js";
import { Layout } from "./layouts/Layout.js";

export default async function Search() {
  const { text, groups } = await searchEverywhere();
  const title = text ? t("search.results", text) : t("search.everywhere");
  return (
    <Layout title={title}>
      <PageHeader title={title} />
      {groups.length === 0 && <p class="card empty">{t("list.no.matches")}</p>}
      {groups.map((group) => (
        <section>
          <header>
            <h2>{group.label}</h2>
            <a href={group.url}>{t("search.all", group.total)}</a>
          </header>
          <ul class="card rows">
            {group.records.map((record) => (
              <li>
                <a href={recordUrl(record)}>{labelOf(record)}</a>
              </li>
            ))}
          </ul>
        </section>
      ))}
    </Layout>
  );
}
