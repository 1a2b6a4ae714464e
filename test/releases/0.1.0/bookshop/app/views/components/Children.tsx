import type { Domain, PropertyName } from "sangreal";
import { labelOf, recordUrl, relatedOf, t } from "sangreal/views";
import { Pager } from "./Pager.js";
import { Value } from "./Value.js";

/** One page of a record's collection. */
export async function Children<Record extends Domain>({
  record,
  name,
}: {
  record: Record;
  name: PropertyName<Record>;
}) {
  const related = await relatedOf(record, name);
  if (!related) return null;
  const { label, memberLabel, page, offsetParameter, columns, addUrl, reorderUrl } = related;
  return (
    <section id={name}>
      <header>
        <h2>{label}</h2>
        {addUrl && (
          <a class="button" href={addUrl}>
            {t("default.add.label", memberLabel)}
          </a>
        )}
      </header>
      {page.total === 0 ? (
        <p class="card empty small">{t("list.empty.title")}</p>
      ) : (
        <div class="card">
          <div class="scrolls">
            <table class="list">
              <thead>
                <tr>
                  <th scope="col">{memberLabel}</th>
                  {columns.map((column) => (
                    <th scope="col">{column.label}</th>
                  ))}
                  {reorderUrl && (
                    <th scope="col" class="row-actions">
                      {t("order.label")}
                    </th>
                  )}
                </tr>
              </thead>
              <tbody>
                {page.items.map((member, index) => (
                  <tr>
                    <td data-label={memberLabel}>
                      <a href={recordUrl(member)}>{labelOf(member)}</a>
                    </td>
                    {columns.map((column) => (
                      <td data-label={column.label}>
                        <Value record={member} name={column.name} />
                      </td>
                    ))}
                    {reorderUrl && (
                      <Mover
                        url={reorderUrl}
                        collection={name}
                        member={member}
                        place={page.offset + index + 1}
                        of={page.total}
                      />
                    )}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          <Pager page={page} parameter={offsetParameter} label={label} />
        </div>
      )}
    </section>
  );
}

interface MoverProps {
  url: string;
  collection: string;
  member: Domain;
  place: number;
  of: number;
}

function Mover({ url, collection, member, place, of }: MoverProps) {
  return (
    <td class="row-actions">
      <form method="post" action={`${url}#${collection}`}>
        <input type="hidden" name="collection" value={collection} />
        <input type="hidden" name="member" value={member.id} />
        <button
          class="button small"
          name="direction"
          value="up"
          disabled={place === 1}
          aria-label={t("order.up", labelOf(member))}
        >
          ↑
        </button>
        <button
          class="button small"
          name="direction"
          value="down"
          disabled={place === of}
          aria-label={t("order.down", labelOf(member))}
        >
          ↓
        </button>
      </form>
    </td>
  );
}
