import { Domain, type BelongsTo, type Constraints, type Int } from "sangreal";
import type { Book } from "./Book.js";

export class Chapter extends Domain {
  book!: BelongsTo<Book>;
  title!: string;
  pages!: Int;

  static constraints: Constraints<Chapter> = {
    title: { unique: "book" },
    pages: { range: [1, 500] },
  };

  static mapping = { version: false };
}
