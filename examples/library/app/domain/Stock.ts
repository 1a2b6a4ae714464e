import { Domain, type BelongsTo, type Constraints, type Int } from "sangreal";
import type { Book } from "./Book.js";
import type { Branch } from "./Branch.js";

export class Stock extends Domain {
  branch!: BelongsTo<Branch>;
  book!: BelongsTo<Book>;
  copies: Int = 1;

  static constraints: Constraints<Stock> = { copies: { min: 0 } };
  static mapping = { id: { composite: ["branch", "book"] } };

  toString(): string {
    return `${this.book.title} at ${this.branch.name}`;
  }
}
