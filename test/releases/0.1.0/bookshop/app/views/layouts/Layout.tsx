import type { PropsWithChildren } from "hono/jsx";
import { isAvailable, site, t, url } from "sangreal/views";
import { LoginControl } from "../components/LoginControl.js";

export function Layout({ title, children }: PropsWithChildren<{ title: string }>) {
  const { name, locale, build, notice, sections } = site();
  return (
    <html lang={locale}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title === name ? name : `${title} · ${name}`}</title>
        <link rel="icon" href={url("/favicon.svg")} />
        <link rel="stylesheet" href={url("/styles.css")} />
      </head>
      <body>
        <a class="skip-link" href="#content">
          {t("layout.skip")}
        </a>
        <header class="sidebar">
          <a class="brand" href={url("/")}>
            <img src={url("/favicon.svg")} alt="" width="28" height="28" />
            {name}
          </a>
          {isAvailable({ name: "search" }) && (
            <form
              role="search"
              aria-label={t("search.everywhere")}
              action={url({ name: "search" })}
            >
              <input
                type="search"
                name="q"
                aria-label={t("search.everywhere")}
                placeholder={t("search.everywhere")}
              />
            </form>
          )}
          <nav aria-label={t("layout.navigation")}>
            {sections.map((section) => (
              <a href={section.url} aria-current={section.isCurrent ? "page" : undefined}>
                {section.label}
              </a>
            ))}
          </nav>
          <small class="build">
            {[build.version, build.number, build.commit?.slice(0, 7)].filter(Boolean).join(" · ")}
          </small>
          <LoginControl />
        </header>
        <main id="content">
          {notice && (
            <p class={`notice ${notice.kind}`} role={notice.kind === "error" ? "alert" : "status"}>
              {notice.text}
            </p>
          )}
          {children}
        </main>
        <footer>Open every day but Monday.</footer>
      </body>
    </html>
  );
}
