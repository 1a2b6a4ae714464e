import { isReference, labelProperty, listedMembers } from "../../model/members.js";
import { isNumeric } from "../../model/value-types/index.js";
import { isAvailable, url } from "../http/links.js";
import { wholeNumber } from "../http/list-query.js";
import { countLimit, type Counting } from "../http/lists/counting.js";
import { currentRequest } from "../http/request-context.js";
import { controllerFor, currentSite } from "../http/site.js";
import { entityLabel, memberLabel } from "../i18n/labels.js";
import { collectionNamed } from "../records/associations/collection-changes.js";
import { linkOf } from "../records/associations/links.js";
import type { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import type { Page } from "../records/query-types.js";
import { findMembers } from "../records/query/finders.js";

const MAX_COLUMNS = 3;

export interface Related {
  label: string;
  /** What one member is called. */
  memberLabel: string;
  page: Page<Domain>;
  /** The query parameter that holds this collection's offset. */
  offsetParameter: string;
  /** A few of the members' properties, to show beside their labels. */
  columns: { name: string; label: string; isNumeric: boolean }[];
  addUrl?: string;
  /** For an `OrderedMany`: where to post `collection`, `member` and `direction`. */
  reorderUrl?: string;
}

/** One page of a record's collection; undefined if the subject may not list its members. */
export async function relatedOf(
  record: Domain,
  name: string,
  counting: Counting = {},
): Promise<Related | undefined> {
  const collection = collectionNamed(record, name);
  const { target, reference } = linkOf(collection);
  const { url: requested } = currentRequest();
  const lister = currentSite().access.isEnforced && controllerFor(target, "index");
  if (lister && !isAvailable({ controller: lister.name })) return undefined;
  const offsetParameter = `${name}.offset`;
  const offset = wholeNumber(requested.searchParams.get(offsetParameter));
  const columns = listedMembers(target.spec)
    .filter((member) => member !== reference && member !== labelProperty(target.spec))
    .slice(0, MAX_COLUMNS);
  const include = columns.filter(isReference).map((member) => member.name);
  const creator = reference && controllerFor(target, "create");
  const canReorder =
    collection.positionColumn &&
    collection.constraints.editable !== false &&
    isAvailable({ action: "reorder", id: record.id });
  return {
    label: memberLabel(entityOf(record), collection),
    memberLabel: entityLabel(target),
    page: await findMembers(record, collection, {
      offset,
      include,
      countUpTo: countLimit(counting),
    }),
    offsetParameter,
    columns: columns.map((member) => ({
      name: member.path,
      label: memberLabel(target, member),
      isNumeric: member.kind === "value" && isNumeric(member),
    })),
    addUrl:
      creator?.entity === target && isAvailable({ controller: creator.name, action: "create" })
        ? url({
            controller: creator.name,
            action: "create",
            query: { [reference?.name ?? ""]: record.id },
          })
        : undefined,
    reorderUrl: canReorder
      ? url({ action: "reorder", id: record.id, query: { [offsetParameter]: offset } })
      : undefined,
  };
}
