import type { PropsWithChildren } from "hono/jsx";
import type { Domain } from "sangreal";
import { classLabel, isAvailable, t, url } from "sangreal/views";

/** A page's title and its actions. With a record, it links back to the list. */
export function PageHeader({
  title,
  record,
  children,
}: PropsWithChildren<{ title: string; record?: Domain }>) {
  return (
    <div class="page-header">
      <div>
        {record && isAvailable({ action: "index" }) && (
          <a class="back" href={url({ action: "index" })}>
            {t("default.list.label", classLabel(record))}
          </a>
        )}
        <h1>{title}</h1>
      </div>
      {children && <div class="actions">{children}</div>}
    </div>
  );
}
