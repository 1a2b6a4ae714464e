import { html as escaped } from "hono/html";
import { jsx, type FC } from "hono/jsx";
import type { HtmlToTextOptions } from "html-to-text";
import { LINK_PREFIX, url } from "../http/links.js";
import { currentSite } from "../http/site.js";
import type { Link } from "../routing/link.js";
import type { View } from "../routing/routes.js";
import { linkPrefix } from "./settings.js";

const AS_TEXT: HtmlToTextOptions = {
  wordwrap: false,
  selectors: [
    { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: false } },
    { selector: "img", format: "skip" },
    {
      selector: "table",
      format: "dataTable",
      options: { uppercaseHeaderCells: false, maxColumnWidth: Infinity },
    },
    ...["h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({
      selector,
      options: { uppercase: false },
    })),
  ],
};

/**
 * Like `url`, but starting with `APP_URL`. It takes nothing from the request.
 *
 * @example
 * absoluteUrl({ controller: "race", action: "show", id: 1 }); // "https://example.com/race/show/1"
 */
export function absoluteUrl(link: Link | string): string {
  return LINK_PREFIX.with(linkPrefix(currentSite().settings), () => url(link));
}

export async function renderParts<Props>(
  view: View<Props>,
  props: Props,
): Promise<{ html: string; text: string }> {
  const prefix = linkPrefix(currentSite().settings);
  const markup = await LINK_PREFIX.with(prefix, async () =>
    jsx(view as FC, props as never).toString(),
  );
  // For paths that were written out, or made before the view ran. JSX escapes the quotes in text.
  const start = String(await escaped`${prefix}`);
  const linked = String(markup).replace(
    / (?:href|src)="(?=\/(?!\/))/g,
    (attribute) => attribute + start,
  );
  const html = linked.startsWith("<html") ? `<!doctype html>${linked}` : linked;
  const { convert } = await import("html-to-text");
  return { html, text: convert(html, AS_TEXT) };
}
