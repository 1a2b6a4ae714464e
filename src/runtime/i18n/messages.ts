import { currentScope } from "../scope.js";

type Bundle = Record<string, string>;

let bundles: Record<string, Bundle> = {};
let defaultLocale = "en";
const merged = new Map<string, Map<string, string>>();

/** `loaded` has a bundle per locale, and the default bundle under `""`. */
export function useMessages(loaded: Record<string, Bundle>, locale: string): void {
  bundles = loaded;
  defaultLocale = locale;
  merged.clear();
}

export function currentLocale(): string {
  return currentScope().exchange?.locale ?? defaultLocale;
}

/** `de-CH-1996`, then `de-CH`, then `de`. */
function fallbacks(locale: string): string[] {
  return locale.split("-").map((_, index, parts) => parts.slice(0, parts.length - index).join("-"));
}

/** The locale to answer in: the first wish for which there are messages. */
export function bestLocale(wishes: string[]): string | undefined {
  const offered = [defaultLocale, ...Object.keys(bundles).map((locale) => locale || "en")];
  for (const wish of wishes) {
    for (const tag of fallbacks(wish.replaceAll("_", "-").toLowerCase())) {
      const match = offered.find((locale) => locale.toLowerCase() === tag);
      if (match) return match;
    }
  }
  return undefined;
}

function currentMessages(): Map<string, string> {
  const locale = currentLocale();
  let messages = merged.get(locale);
  if (!messages) {
    const chain = ["", ...fallbacks(locale).reverse()];
    messages = new Map(chain.flatMap((tag) => Object.entries(bundles[tag] ?? {})));
    merged.set(locale, messages);
  }
  return messages;
}

/** The message of the first key that has one. */
export function findMessage(keys: string[], args: unknown[] = []): string | undefined {
  const messages = currentMessages();
  const pattern = messages.get(keys.find((key) => messages.has(key)) ?? "");
  // Java doubles an apostrophe and may name a format, as in {0,number}; both are accepted.
  return pattern?.replace(/''|\{(\d+)(?:,[^{}]*)?\}/g, (match, index?: string) =>
    index === undefined ? "'" : String(args[Number(index)] ?? match),
  );
}

/** The message for `key` in the visitor's language, with `{0}`, `{1}`, … filled in. */
export function t(key: string, ...args: unknown[]): string {
  return findMessage([key], args) ?? key;
}
