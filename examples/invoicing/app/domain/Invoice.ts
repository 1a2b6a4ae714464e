import { Decimal, Domain, type Constraints, type LocalDate, type OrderedMany } from "sangreal";
import type { Company } from "./Company.js";
import type { Customer } from "./Customer.js";
import type { Line } from "./Line.js";

export class Invoice extends Domain {
  number!: string;
  customer!: Customer;
  due!: LocalDate;
  status: "draft" | "sent" | "overdue" | "paid" = "draft";
  lines!: OrderedMany<Line>;
  company!: Company;

  static scopedBy = "company";
  static auditable = true;
  static constraints: Constraints<Invoice> = {
    number: { unique: "company" },
    status: { bindable: false },
    lines: { widget: "inline", minSize: 1 },
  };

  get total(): Decimal {
    return Decimal.sum(this.lines.map((line) => line.amount));
  }
}
