import type { Domain } from "sangreal";
import { displayOf, propertyLabel, t } from "sangreal/views";

/** One property of a record, as text in the visitor's language. */
export function Value({ record, name, href }: { record: Domain; name: string; href?: string }) {
  const { kind, text, value, href: ownHref } = displayOf(record, name);
  const link = href ?? ownHref;
  switch (kind) {
    case "empty":
      return <span class="muted">{t("default.empty.value")}</span>;
    case "boolean":
      return <span class={value ? "badge yes" : "badge"}>{text}</span>;
    case "enum":
      return <span class="badge">{text}</span>;
    case "Date":
    case "LocalDate":
    case "LocalTime":
      return <time datetime={String(value)}>{text}</time>;
    case "Text":
      return <div class="long-text">{text}</div>;
    case "Json":
      return <pre>{text}</pre>;
    case "image":
      return (
        <a href={link}>
          <img class="preview" src={link} alt={propertyLabel(record, name)} />
        </a>
      );
    case "Bytes":
      return <a href={link}>{t("default.download.label", text)}</a>;
    default:
      return link ? <a href={link}>{text}</a> : <>{text}</>;
  }
}
