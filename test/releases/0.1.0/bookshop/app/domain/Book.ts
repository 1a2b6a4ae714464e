import {
  Domain,
  type Bytes,
  type Constraints,
  type Decimal,
  type HasMany,
  type Text,
} from "sangreal";
import type { Author } from "./Author.js";
import type { Review } from "./Review.js";

export class Book extends Domain {
  title!: string;
  price!: Decimal;
  binding!: "paperback" | "hardback" | "download";
  inPrint: boolean = true;
  cover?: Bytes;
  author!: Author;
  reviews!: HasMany<Review>;
  blurb?: Text;

  static constraints: Constraints<Book> = { price: { min: 0, scale: 2 } };
}
