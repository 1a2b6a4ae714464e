import { entityLabel, entityPlural } from "../i18n/labels.js";
import { findMessage } from "../i18n/messages.js";
import type { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";

/**
 * The heading for a class's list: the message `book.plural`, or in English the plural of its label.
 * Another language without that message gets `default.list.label`, such as "Buch: Übersicht".
 *
 * @example
 * pluralLabel(Book); // "Books"
 */
export function pluralLabel(subject: DomainType | Domain): string {
  const entity = entityOf(subject);
  const label = entityLabel(entity);
  return entityPlural(entity) ?? findMessage(["default.list.label"], [label]) ?? label;
}
