import { Key } from "../support/context.js";
import { memoize } from "../support/memoize.js";
import { formatMessage } from "./message-format.js";

type Bundle = Record<string, string>;

/** The app's messages. `bundles` has one for each locale, and the default one under `""`. */
export class Messages {
  private readonly merged = new Map<string, Map<string, string>>();

  constructor(
    readonly bundles: Record<string, Bundle>,
    readonly defaultLocale: string,
  ) {}

  in(locale: string): Map<string, string> {
    return memoize(this.merged, locale, () => {
      const chain = ["", ...fallbacks(locale).reverse()];
      return new Map(chain.flatMap((tag) => Object.entries(this.bundles[tag] ?? {})));
    });
  }
}

export const MESSAGES = new Key<Messages>();
/** The visitor's language, while a request is being answered. */
export const LOCALE = new Key<string>();

export function currentLocale(): string {
  return LOCALE.find() ?? MESSAGES.find()?.defaultLocale ?? "en";
}

/** `de-CH-1996`, then `de-CH`, then `de`. */
function fallbacks(locale: string): string[] {
  return locale.split("-").map((_, index, parts) => parts.slice(0, parts.length - index).join("-"));
}

/** The locale to answer in: the first wish for which there are messages. */
export function bestLocale(wishes: string[]): string | undefined {
  if (wishes.every((wish) => !wish)) return undefined;
  const { defaultLocale, bundles } = MESSAGES.get();
  const offered = [defaultLocale, ...Object.keys(bundles).map((locale) => locale || "en")];
  for (const wish of wishes) {
    for (const tag of fallbacks(wish.replaceAll("_", "-").toLowerCase())) {
      const match = offered.find((locale) => locale.toLowerCase() === tag);
      if (match) return match;
    }
  }
  return undefined;
}

/** The message of the first key that has one. */
export function findMessage(keys: string[], args: unknown[] = []): string | undefined {
  const messages = MESSAGES.find()?.in(currentLocale());
  const pattern = messages?.get(keys.find((key) => messages.has(key)) ?? "");
  return pattern === undefined ? undefined : formatMessage(pattern, args, currentLocale());
}

/**
 * The message for `key` in the visitor's language, with `{0}`, `{1}`, … filled in. A key with no
 * message stands for itself.
 *
 * @example
 * t("default.not.found.message", "Race", 7);
 */
export function t(key: string, ...args: unknown[]): string {
  return findMessage([key], args) ?? key;
}
