import type { PropsWithChildren } from "hono/jsx";
import type { Domain, DomainType, Page } from "sangreal";
import { CurrentRow, LinkColumn } from "./Column.js";
import { EmptyList } from "./ListTools.js";
import { Pager } from "./Pager.js";

type Props = PropsWithChildren<{ of: DomainType; page: Page<Domain> }>;

/** Every list table. Its children are columns, rendered once for the head and once for each row. */
export function Table({ of, page, children }: Props) {
  if (page.total === 0) return <EmptyList of={of} />;
  return (
    <div class="card">
      <div class="scrolls">
        <table class="list">
          <thead>
            <tr>
              {children}
              <LinkColumn />
            </tr>
          </thead>
          <tbody>
            {page.items.map((record) => (
              <CurrentRow value={record}>
                <tr>
                  {children}
                  <LinkColumn />
                </tr>
              </CurrentRow>
            ))}
          </tbody>
        </table>
      </div>
      <Pager page={page} />
    </div>
  );
}
