import type {
  Bytes,
  Constraints,
  Decimal,
  HasMany,
  Json,
  LocalDate,
  Mapping,
  OrderedMany,
  Text,
} from "sangreal";
import { Audited } from "./Audited.js";
import type { Author } from "./Author.js";
import type { Chapter } from "./Chapter.js";

export enum Genre {
  Fiction = "fiction",
  History = "history",
  Poetry = "poetry",
  Science = "science",
}

export class Book extends Audited {
  title!: string;
  isbn!: string;
  published!: LocalDate;
  price!: Decimal;
  inPrint = true;
  sequelTo?: Book;
  summary?: Text;
  genres: Genre[] = [];
  keywords: string[] = [];
  cover?: Bytes;
  catalogData?: Json;
  authors!: HasMany<Author>;
  chapters!: OrderedMany<Chapter>;

  static constraints: Constraints<Book> = {
    title: { maxSize: 120 },
    isbn: { matches: /97[89]\d{10}/, unique: true },
    price: { min: 0, scale: 2 },
    cover: { maxSize: 200 * 1024 },
  };

  static mapping: Mapping = {
    sort: "title",
    title: { index: true },
    authors: { joinTable: "authorship" },
  };

  beforeValidate(): void {
    this.keywords &&= this.keywords.map((keyword) => keyword.toLowerCase());
  }
}
