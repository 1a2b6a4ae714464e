import { currentLocale, LOCALE, MESSAGES } from "../../i18n/messages.js";

/** What `read` gives in each of the app's languages, the visitor's first. A file may be in any. */
export function inEachLanguage<Result>(read: () => Result): Result[] {
  const locales = Object.keys(MESSAGES.get().bundles).map((locale) => locale || "en");
  return [...new Set([currentLocale(), ...locales])].map((locale) => LOCALE.with(locale, read));
}

/** A word without its case, accents, spaces and punctuation. */
export function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\s\p{P}\p{Cf}]/gu, "");
}
