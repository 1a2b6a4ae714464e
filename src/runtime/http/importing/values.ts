import type { Property } from "../../../model/types.js";
import { choiceFor } from "../../../model/value-types/choices.js";
import { INVALID, isNumeric, parseText, valueType } from "../../../model/value-types/index.js";
import { displayValue } from "../../i18n/labels.js";
import type { Entity } from "../../records/entity.js";
import { memoize } from "../../support/memoize.js";
import type { Column } from "./columns.js";
import { Calendar, orderShownBy, splitClock, type DateOrder } from "./dates.js";
import { inEachLanguage } from "./languages.js";
import { markShownBy, numeralIn, readNumber, type DecimalMark } from "./numbers.js";
import type { ImportOptions } from "./report.js";
import type { SheetRow } from "./sheet.js";

/** Besides the app's own words: those of spreadsheets. */
const FLAGS: [string[], boolean][] = [
  [["y", "t", "x", "wahr", "verdadero", "vrai"], true],
  [["n", "f", "falsch", "falso", "faux"], false],
];

const isDay = ({ type }: Property): boolean => type === "Date" || type === "LocalDate";

/** What the cells of a file show about a convention. A column's own cells count first. */
class Evidence<Kind> {
  private readonly inColumn = new Map<Property, Set<Kind>>();
  private readonly inFile = new Set<Kind>();

  add(property: Property, kind: Kind | undefined): void {
    if (!kind) return;
    memoize(this.inColumn, property, () => new Set<Kind>()).add(kind);
    this.inFile.add(kind);
  }

  /** Undefined if the cells disagree, and `usual` if they show nothing. */
  verdict(property: Property, usual?: Kind): Kind | undefined {
    const [kind = usual, other] = this.inColumn.get(property) ?? this.inFile;
    return other ? undefined : kind;
  }
}

/** Turns cells into values. It must have studied every row first. */
export class ValueReader {
  private readonly marks = new Evidence<DecimalMark>();
  private readonly orders = new Evidence<DateOrder>();
  private readonly words = new Map<Property, [word: string, value: unknown][]>();
  private readonly calendar: Calendar;

  constructor(
    private readonly entity: Entity,
    private readonly separator: string,
    private readonly options: ImportOptions,
  ) {
    this.calendar = new Calendar(options);
  }

  study(columns: Column[], { cells }: SheetRow): void {
    for (const { member, index } of columns) {
      const text = cells[index]?.trim();
      if (member?.kind !== "value" || !text) continue;
      if (isNumeric(member)) this.marks.add(member, markShownBy(text));
      else if (isDay(member)) this.orders.add(member, orderShownBy(text));
    }
  }

  /** The value of a cell that is not empty, or `INVALID`. Throws a `Refusal` if it could be two. */
  read(property: Property, text: string): unknown {
    if (property.type === "list") {
      const items = text.split(/[,\n]/).map((item) => item.trim());
      const values = items.filter(Boolean).map((item) => this.named(property, item) ?? item);
      return valueType(property).parse(values, property);
    }
    const isWord = property.type === "enum" || property.type === "boolean";
    const named = isWord ? this.named(property, text) : undefined;
    if (named !== undefined) return named;
    const plain = this.respell(property, text);
    return plain === undefined ? INVALID : parseText(plain, property);
  }

  private respell(property: Property, text: string): string | undefined {
    if (isNumeric(property)) return this.numeral(property, text);
    if (!isDay(property) && property.type !== "LocalTime") return text;
    const { day, clock, zone } = splitClock(text);
    if (property.type === "LocalTime") return day || zone ? undefined : clock;
    const date = this.calendar.read(day, this.orders.verdict(property));
    if (!date || !clock) return date;
    if (property.type === "Date") return `${date}T${clock}${zone}`;
    return /^[0:.]+$/.test(clock) ? date : undefined;
  }

  private numeral(property: Property, text: string): string | undefined {
    const isWhole = property.type === "Int" || property.type === "bigint";
    // A spreadsheet that writes 1.23457E+15 has dropped digits.
    if (isWhole && /e/i.test(text)) return undefined;
    if (this.options.decimal) return numeralIn(text, this.options.decimal);
    // Where commas separate the cells, as in an export, a point is a decimal point.
    const isPlain = this.separator === "," && !isWhole && !text.includes(",");
    const isGrouped = isWhole && !text.endsWith("000");
    const grouping = text.includes(",") ? "point" : "comma";
    const usual = isPlain ? "point" : isGrouped ? grouping : undefined;
    return readNumber(text, this.marks.verdict(property, usual));
  }

  /** The choice or flag that a word names, in any of the app's languages. */
  private named(property: Property, text: string): unknown {
    const exact = choiceFor(text, property);
    if (exact) return exact.value;
    const wanted = text.toLowerCase();
    const words = memoize(this.words, property, () => this.wordsOf(property));
    const values = words.filter(([word]) => word === wanted).map(([, value]) => value);
    return new Set(values).size === 1 ? values[0] : undefined;
  }

  private wordsOf(property: Property): [string, unknown][] {
    const own = property.choices?.map(({ key, value }) => [[key], value] as const) ?? [];
    const isList = property.type === "list";
    return (property.type === "boolean" ? FLAGS : own).flatMap(([words, value]) =>
      [
        ...words,
        ...inEachLanguage(() => displayValue(this.entity, property, isList ? [value] : value)),
      ].map((word): [string, unknown] => [word.toLowerCase(), value]),
    );
  }
}
