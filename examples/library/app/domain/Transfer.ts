import { Domain, type Constraints } from "sangreal";
import type { Book } from "./Book.js";
import type { Branch } from "./Branch.js";

export class Transfer extends Domain {
  book!: Book;
  from!: Branch;
  to!: Branch;
  sent!: Date;
  status: "packed" | "in transit" | "received" = "packed";
  weight?: number;

  static constraints: Constraints<Transfer> = {
    to: { validator: (to, transfer) => to.id !== transfer.from.id },
    sent: { editable: false },
    weight: { min: 0 },
  };

  toString(): string {
    return `${this.book.title} to ${this.to.name}`;
  }
}
