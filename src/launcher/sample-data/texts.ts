import type { Faker } from "@faker-js/faker";
import { capitalize, hyphenatedName } from "../../model/names.js";

/** What the values of one record have in common, so that its name and its email address agree. */
export interface Theme {
  faker: Faker;
  className: string;
  person: { firstName: string; lastName: string };
  /** When whatever the record is about begins. */
  start: Date;
}

type Texts = [words: RegExp, make: (theme: Theme) => string][];

const fullName = ({ person }: Theme): string => `${person.firstName} ${person.lastName}`;

const PEOPLE =
  /\b(person|user|author|customer|employee|member|runner|student|teacher|reader|contact|owner|patient|player|artist|composer|manager|driver|guest|doctor)$/;
const FIRMS =
  /\b(company|tenant|organi[sz]ation|vendor|supplier|publisher|manufacturer|client|employer|brand)$/;

/** What a thing is called, by the last word of its kind. */
const NAMES: Texts = [
  [PEOPLE, fullName],
  [FIRMS, ({ faker }) => faker.company.name()],
  [/\b(product|item|part)$/, ({ faker }) => faker.commerce.productName()],
  [/\b(category|department)$/, ({ faker }) => faker.commerce.department()],
  [/\bbook$/, ({ faker }) => faker.book.title()],
  [/\b(track|song)$/, ({ faker }) => faker.music.songName()],
  [/\balbum$/, ({ faker }) => faker.music.album()],
  [/\bgenre$/, ({ faker }) => faker.music.genre()],
  [/\b(city|town|branch|location|place)$/, ({ faker }) => faker.location.city()],
  [/\bcountry$/, ({ faker }) => faker.location.country()],
  [/\b(state|province|region)$/, ({ faker }) => faker.location.state()],
  [/\b(tag|keyword|kind|type|status)$/, ({ faker }) => faker.word.noun()],
  [
    /\b(race|event|club|team|festival|conference|school|store|shop|warehouse)$/,
    ({ faker, className }) => `${faker.location.city()} ${className}`,
  ],
];

// Addresses and sites are under the domains reserved for examples, so that nobody gets mail.
export const emailAddress = ({ faker, person }: Theme): string =>
  faker.internet.exampleEmail(person).toLowerCase();

export const webAddress = ({ faker }: Theme): string =>
  `https://example.com/${faker.lorem.slug(2)}`;

/** By the words of a property's name. The first that matches holds. */
const DETAILS: Texts = [
  [/\be ?mail\b/, emailAddress],
  [/\b(url|website|homepage|link)$/, webAddress],
  [/\b(first|given) ?name$/, ({ person }) => person.firstName],
  [/\b(last|family|sur) ?name$/, ({ person }) => person.lastName],
  [/\bfull name$/, fullName],
  [
    /\b(user ?name|login|nickname)$/,
    ({ faker, person }) => faker.internet.username(person).toLowerCase(),
  ],
  [/\b(phone|telephone|mobile|fax)\b/, ({ faker }) => faker.phone.number({ style: "national" })],
  [/\b(zip|postal|postcode)\b/, ({ faker }) => faker.location.zipCode("#####")],
  [/\bip( address)?$/, ({ faker }) => `192.0.2.${faker.number.int({ min: 1, max: 254 })}`],
  [/\b(street|address)\b/, ({ faker }) => faker.location.streetAddress()],
  [/\bcountry code$/, ({ faker }) => faker.location.countryCode()],
  [/\bcurrency\b/, ({ faker }) => faker.finance.currencyCode()],
  [/\bisbn/, ({ faker }) => faker.commerce.isbn({ separator: "" })],
  [/\biban$/, ({ faker }) => faker.finance.iban()],
  [/\bcolou?r$/, ({ faker }) => faker.color.human()],
  [/\b(job|job title|occupation)$/, ({ faker }) => faker.person.jobTitle()],
  [/\bslug$/, ({ faker }) => faker.lorem.slug()],
  [/\b(uuid|guid)$/, ({ faker }) => faker.string.uuid()],
  [
    /\b(id|code|sku|number|reference|serial)$/,
    ({ faker }) => faker.helpers.replaceSymbols("??-#####"),
  ],
  [
    /\b(description|notes?|comment|remarks?|summary|body|text|message|bio)$/,
    ({ faker }) => faker.lorem.sentence(),
  ],
];

export const wordsOf = (name: string): string => hyphenatedName(name).replaceAll("-", " ");

/** A short text such as a property of this name would hold. */
export function textFor(name: string, theme: Theme): string {
  const words = wordsOf(name);
  const kind = /^(name|title)$/.test(words)
    ? wordsOf(theme.className)
    : words.replace(/ (name|title)$/, "");
  const [, make] =
    DETAILS.find(([pattern]) => pattern.test(words)) ??
    NAMES.find(([pattern]) => pattern.test(kind)) ??
    [];
  if (words === "title" && make === fullName) return theme.faker.person.jobTitle();
  const { word } = theme.faker;
  return make ? make(theme) : `${capitalize(word.adjective())} ${word.noun()}`;
}
