import type { PropsWithChildren } from "hono/jsx";
import { isAvailable, url, type Link } from "sangreal/views";

type Props = PropsWithChildren<Link & { kind?: "primary" | "danger" }>;

/** A link that looks like a button. It is left out if its action is not available. */
export function ActionLink({ kind, children, ...link }: Props) {
  if (!isAvailable(link)) return null;
  return (
    <a class={kind ? `button ${kind}` : "button"} href={url(link)}>
      {children}
    </a>
  );
}
