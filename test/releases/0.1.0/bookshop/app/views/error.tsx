import { t, url } from "sangreal/views";
import type { ErrorProps } from "sangreal/web";
import { Layout } from "./layouts/Layout.js";

export default function ErrorPage({ status, title, message, trace }: ErrorProps) {
  return (
    <Layout title={title}>
      <div class="card empty">
        <p class="status">{status}</p>
        <h1>{title}</h1>
        <p>{message}</p>
        {trace && <pre>{trace}</pre>}
        <a class="button" href={url("/")}>
          {t("default.home.label")}
        </a>
      </div>
    </Layout>
  );
}
