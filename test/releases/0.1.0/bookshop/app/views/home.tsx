import { site, t, url } from "sangreal/views";
import { PageHeader } from "./components/PageHeader.js";
import { Layout } from "./layouts/Layout.js";

const FIRST_STEPS = "sangreal create-domain-class Book title:string\nsangreal generate-all Book";

export default async function Home() {
  const { name, sections, hasControllers, diagramUrl } = site();
  const counts = await Promise.all(sections.map((section) => section.count?.()));
  return (
    <Layout title={name}>
      <PageHeader title={t("home.title", name)} />
      {hasControllers && sections.length === 0 && <p class="card empty">{t("home.closed")}</p>}
      {!hasControllers && (
        <div class="card empty">
          <h2>{t("home.empty.title")}</h2>
          <p>{t("home.empty.message")}</p>
          <pre>{FIRST_STEPS}</pre>
        </div>
      )}
      <div class="tiles">
        {sections.map((section, index) => (
          <a class="card tile" href={section.url}>
            <strong>{section.label}</strong>
            {counts[index] !== undefined && <span>{t("home.count", counts[index])}</span>}
          </a>
        ))}
      </div>
      {diagramUrl && (
        <section>
          <header>
            <h2>{t("home.model")}</h2>
            <a href={url("/api/openapi.json")}>{t("home.api")}</a>
          </header>
          <a class="card diagram" href={diagramUrl}>
            <img src={diagramUrl} alt={t("home.model")} />
          </a>
        </section>
      )}
    </Layout>
  );
}
