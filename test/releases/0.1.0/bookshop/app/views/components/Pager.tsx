import type { Page } from "sangreal";
import { pagerOf, t } from "sangreal/views";

interface Props {
  page: Page<unknown>;
  /** The query parameter that holds the offset, and a name, where a page has several lists. */
  parameter?: string;
  label?: string;
}

export function Pager({ page, parameter, label = t("list.pages") }: Props) {
  const { first, last, previousUrl, nextUrl, pages } = pagerOf(page, parameter);
  return (
    <div class="pager">
      <span>{t("list.range", first, last, page.total)}</span>
      {(previousUrl || nextUrl) && (
        <nav aria-label={label}>
          {previousUrl && (
            <a href={previousUrl} rel="prev">
              {t("default.paginate.prev")}
            </a>
          )}
          {pages.map((each) =>
            each ? (
              <a href={each.url} aria-current={each.isCurrent ? "page" : undefined}>
                {each.number}
              </a>
            ) : (
              <span>…</span>
            ),
          )}
          {nextUrl && (
            <a href={nextUrl} rel="next">
              {t("default.paginate.next")}
            </a>
          )}
        </nav>
      )}
    </div>
  );
}
