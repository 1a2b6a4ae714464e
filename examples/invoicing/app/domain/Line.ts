import { Decimal, Domain, type BelongsTo, type Constraints, type Int } from "sangreal";
import type { Invoice } from "./Invoice.js";

export class Line extends Domain {
  invoice!: BelongsTo<Invoice>;
  description!: string;
  quantity: Int = 1;
  price!: Decimal;

  static constraints: Constraints<Line> = { quantity: { min: 1 }, price: { scale: 2 } };

  get amount(): Decimal {
    return Decimal.multiply(this.price, this.quantity);
  }
}
