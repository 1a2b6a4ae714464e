import { Domain, type Constraints, type HasMany, type LocalDate } from "sangreal";
import type { Book } from "./Book.js";

export class Author extends Domain {
  name!: string;
  born?: LocalDate;
  books!: HasMany<Book>;

  static constraints: Constraints<Author> = { name: { maxSize: 60, unique: true } };
}
