import type { Domain } from "sangreal";
import { deletionOf, labelOf, t, url } from "sangreal/views";

/** Says what a deletion would take along, or what stands in its way. */
export async function DeletePrompt({ record }: { record: Domain }) {
  const { deleted, blocking } = await deletionOf(record);
  const isBlocked = blocking.length > 0;
  const others = isBlocked ? blocking : deleted;
  return (
    <form class="card form" method="post" action={url({ action: "delete", id: record.id })}>
      <p>{t(isBlocked ? "delete.blocked" : "delete.confirm", labelOf(record))}</p>
      {!isBlocked && deleted.length > 0 && <p>{t("delete.also")}</p>}
      {others.length > 0 && (
        <ul>
          {others.map(({ label, count }) => (
            <li>{t("delete.count", label, count)}</li>
          ))}
        </ul>
      )}
      <div class="actions">
        {!isBlocked && (
          <button type="submit" class="button primary danger">
            {t("default.button.delete.label")}
          </button>
        )}
        <a class="button" href={url({ action: "show", id: record.id })}>
          {t("default.button.cancel.label")}
        </a>
      </div>
    </form>
  );
}
