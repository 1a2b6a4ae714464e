import { Domain, type BelongsTo, type Constraints, type Int } from "sangreal";
import type { Book } from "./Book.js";

export class Review extends Domain {
  summary!: string;
  stars!: Int;
  book!: BelongsTo<Book>;

  static constraints: Constraints<Review> = { stars: { range: [1, 5] } };
}
