import { Domain, type Constraints } from "sangreal";
import type { Company } from "./Company.js";

export class Customer extends Domain {
  name!: string;
  email!: string;
  company!: Company;

  static scopedBy = "company";
  static constraints: Constraints<Customer> = { email: { email: true } };
}
