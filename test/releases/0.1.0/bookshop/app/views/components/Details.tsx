import type { PropsWithChildren } from "hono/jsx";
import type { Domain, PropertyPath } from "sangreal";
import { propertyLabel, t } from "sangreal/views";
import { Value } from "./Value.js";

export function Details({ record, children }: PropsWithChildren<{ record: Domain }>) {
  return (
    <dl class="card details">
      {children}
      <div class="muted">
        <dt>{t("default.id.label")}</dt>
        <dd>{record.id}</dd>
      </div>
    </dl>
  );
}

type Props<Record> = PropsWithChildren<{
  record: Record;
  name: PropertyPath<Record>;
  label?: string;
}>;

/** One property on a show page. Children take the place of its value. */
export function Detail<Record extends Domain>({ record, name, label, children }: Props<Record>) {
  return (
    <div>
      <dt>{label ?? propertyLabel(record, name)}</dt>
      <dd>{children ?? <Value record={record} name={name} />}</dd>
    </div>
  );
}
