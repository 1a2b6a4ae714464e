import { memoize } from "../support/memoize.js";
import { currentScope } from "../support/context.js";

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
  return currentScope().request?.locale ?? defaultLocale;
}

/** `de-CH-1996`, then `de-CH`, then `de`. */
function fallbacks(locale: string): string[] {
  return locale.split("-").map((_, index, parts) => parts.slice(0, parts.length - index).join("-"));
}

/** The locale to answer in: the first wish for which there are messages. */
export function bestLocale(wishes: string[]): string | undefined {
  if (wishes.every((wish) => !wish)) return undefined;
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

type Part = string | { index: number; written: string };
const parsed = new Map<string, Part[]>();

/** Java doubles an apostrophe and may name a format, as in {0,number}; both are accepted. */
function partsOf(pattern: string): Part[] {
  return pattern
    .split(/(\{\d+(?:,[^{}]*)?\})/)
    .map((written, place) =>
      place % 2 === 0
        ? written.replaceAll("''", "'")
        : { index: Number.parseInt(written.slice(1)), written },
    );
}

/** The message of the first key that has one. */
export function findMessage(keys: string[], args: unknown[] = []): string | undefined {
  const messages = currentMessages();
  const pattern = messages.get(keys.find((key) => messages.has(key)) ?? "");
  if (pattern === undefined) return undefined;
  let text = "";
  for (const part of memoize(parsed, pattern, partsOf))
    text += typeof part === "string" ? part : String(args[part.index] ?? part.written);
  return text;
}

/** The message for `key` in the visitor's language, with `{0}`, `{1}`, … filled in. */
export function t(key: string, ...args: unknown[]): string {
  return findMessage([key], args) ?? key;
}
