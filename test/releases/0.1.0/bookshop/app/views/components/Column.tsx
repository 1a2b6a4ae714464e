import { createContext, useContext, type Child } from "hono/jsx";
import type { Domain, DomainType, PropertyPath } from "sangreal";
import { columnOf, labelOf, recordUrl, t } from "sangreal/views";
import { Value } from "./Value.js";

/** The record whose row is being rendered; none in the table's head. */
export const CurrentRow = createContext<Domain | undefined>(undefined);

interface Props<Record extends Domain> {
  of: DomainType<Record>;
  name: PropertyPath<Record>;
  label?: string;
  class?: string;
  /** Renders the cell in place of the property's value. */
  children?: (record: Record) => Child;
}

export function Column<Record extends Domain>({ of, name, children, ...props }: Props<Record>) {
  const record = useContext(CurrentRow) as Record | undefined;
  const column = columnOf(of, name);
  const label = props.label ?? column.label;
  const classes = props.class ?? (column.isNumeric ? "number" : undefined);
  if (!record) {
    const { sortUrl, sorted } = column.sorting();
    return (
      <th scope="col" class={classes} aria-sort={sorted}>
        {sortUrl ? <a href={sortUrl}>{label}</a> : label}
      </th>
    );
  }
  const href = column.namesRecord ? recordUrl(record) : undefined;
  return (
    <td class={classes} data-label={label}>
      {children ? children(record) : <Value record={record} name={name} href={href} />}
    </td>
  );
}

/** Leads to the record, whichever other columns there are. */
export function LinkColumn() {
  const record = useContext(CurrentRow);
  if (!record) {
    return (
      <th scope="col" class="row-actions">
        <span class="visually-hidden">{t("list.actions")}</span>
      </th>
    );
  }
  const href = recordUrl(record);
  return (
    <td class="row-actions">
      {href && (
        <a href={href} aria-label={t("default.show.label", labelOf(record))}>
          {t("default.button.show.label")}
        </a>
      )}
    </td>
  );
}
