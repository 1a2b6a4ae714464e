const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

export function isIdentifier(name: string): boolean {
  return IDENTIFIER.test(name);
}

/** Windows keeps these for devices, whatever the extension, so git could not check such a file out there. */
export function isReservedOnWindows(name: string): boolean {
  return /^(con|prn|aux|nul|(com|lpt)[1-9])(\.|$)/i.test(name);
}

export function capitalize(word: string): string {
  const [first = ""] = word;
  return first.toUpperCase() + word.slice(first.length);
}

/** `PurchaseOrder` gives `purchaseOrder`; a leading acronym (`SKU`) stays as it is. */
export function propertyName(className: string): string {
  if (/^\p{Lu}{2}/u.test(className)) return className;
  return className.replace(/^./u, (first) => first.toLowerCase());
}

/** `book-item` and `book item` give `BookItem`. */
export function className(typed: string): string {
  return typed
    .split(/[-\s]+/)
    .map(capitalize)
    .join("");
}

/** Splits at case changes, keeping acronyms whole: `HTMLPage` gives `HTML`, `Page`. */
export function words(name: string): string[] {
  return name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1 $2")
    .replace(/(\p{Lu}{2})(\p{N})/gu, "$1 $2")
    .split(/[\s_.-]+/)
    .filter(Boolean);
}

/** Abbreviations that are not also ordinary words, by their lower case. */
const ABBREVIATIONS = new Map(
  `API BIC CPU CSS CSV DNS DOI DVD EAN FAQ GPS GTIN GUID HTML HTTP HTTPS IBAN ID IP ISBN ISO ISRC
  ISSN JSON LDAP PDF QR RFID SKU SMS SMTP SQL SSN SVG UPC URI URL UTC UUID VAT VIN XML`
    .split(/\s+/)
    .flatMap((word) => (word.endsWith("S") ? [word] : [word, `${word}s`]))
    .map((word) => [word.toLowerCase(), word]),
);

function naturalWord(word: string): string {
  const [, letters = word, digits = ""] = /^(\D+)(\d+)$/.exec(word) ?? [];
  return (ABBREVIATIONS.get(letters.toLowerCase()) ?? capitalize(letters)) + digits;
}

/** `firstName` gives `First Name`, and `coverUrl` gives `Cover URL`. */
export function naturalName(name: string): string {
  return words(name).map(naturalWord).join(" ") || name;
}

/** `BookAuthor` gives `book-author`. */
export function hyphenatedName(name: string): string {
  return words(name).join("-").toLowerCase();
}

/**
 * GORM's rule, kept exactly so that its databases open unchanged: a word breaks only at a
 * capital between two lower-case letters.
 */
export function sqlName(name: string): string {
  return name.replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})/gu, "_").toLowerCase();
}

/** Orders by code unit, so output does not depend on the machine's locale. */
export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

/** PostgreSQL's limit, in bytes; MySQL's is one more. */
const MAX_SQL_NAME_LENGTH = 63;

/** A name that every database accepts: a long one is cut, and ends in a hash of the whole. */
export function fitName(name: string): string {
  if (Buffer.byteLength(name) <= MAX_SQL_NAME_LENGTH) return name;
  const hash = Buffer.from(name).reduce(
    (sum, byte) => Math.imul(sum ^ byte, 16_777_619) >>> 0,
    2_166_136_261,
  );
  const letters = [...name];
  while (Buffer.byteLength(letters.join("")) > MAX_SQL_NAME_LENGTH - 9) letters.pop();
  return `${letters.join("")}_${hash.toString(16).padStart(8, "0")}`;
}
