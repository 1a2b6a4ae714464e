import type { PropsWithChildren } from "hono/jsx";
import type { Domain, DomainType, PropertyPath } from "sangreal";
import { classLabel, filterOf, listOf, t, url } from "sangreal/views";
import { ActionLink } from "./ActionLink.js";
import { Options } from "./Field.js";

/** The search box, filters and export link above a list. */
export function ListTools({ of, children }: PropsWithChildren<{ of: DomainType }>) {
  const { search, isSearchable, isNarrowed, kept, exportUrl } = listOf(of);
  return (
    <form
      class="list-tools"
      role="search"
      aria-label={classLabel(of)}
      action={url({ action: "index" })}
    >
      {kept.map(({ name, value }) => (
        <input type="hidden" name={name} value={value} />
      ))}
      {isSearchable && (
        <label class="wide">
          {t("search.label")}
          <input type="search" name="q" value={search} maxlength={200} />
        </label>
      )}
      {children}
      {(isSearchable || children) && <button class="button">{t("list.apply")}</button>}
      {isNarrowed && <ActionLink action="index">{t("list.clear")}</ActionLink>}
      {exportUrl && (
        <a class="button last" href={exportUrl}>
          {t("list.export")}
        </a>
      )}
    </form>
  );
}

export async function Filter<Record extends Domain>(props: {
  of: DomainType<Record>;
  name: PropertyPath<Record>;
}) {
  const { name, label, options, search } = await filterOf(props.of, props.name);
  return (
    <>
      {search && (
        <label>
          {t("picker.find", label)}
          <input type="search" name={search.name} value={search.text} />
        </label>
      )}
      <label>
        {label}
        <select name={name}>
          <option value="">{t("list.any")}</option>
          <Options options={options} />
        </select>
      </label>
    </>
  );
}

export function EmptyList({ of }: { of: DomainType }) {
  if (listOf(of).isNarrowed) return <p class="card empty">{t("list.no.matches")}</p>;
  return (
    <div class="card empty">
      <h2>{t("list.empty.title")}</h2>
      <p>{t("list.empty.message", classLabel(of))}</p>
      <ActionLink action="create">{t("default.add.label", classLabel(of))}</ActionLink>
    </div>
  );
}
