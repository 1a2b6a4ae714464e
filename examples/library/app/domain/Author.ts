import { Domain, type Constraints, type HasMany, type HasOne } from "sangreal";
import type { Biography } from "./Biography.js";
import type { Book } from "./Book.js";

export class Author extends Domain {
  givenName!: string;
  familyName!: string;
  website?: string;
  biography!: HasOne<Biography>;
  books!: HasMany<Book>;

  static constraints: Constraints<Author> = { website: { url: true } };
  static mapping = { table: "writer", sort: "familyName", familyName: { column: "surname" } };

  get fullName(): string {
    return `${this.givenName} ${this.familyName}`;
  }

  toString(): string {
    return this.fullName;
  }
}
