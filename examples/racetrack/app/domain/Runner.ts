import { Domain, type Constraints, type HasMany, type LocalDate } from "sangreal";
import type { Registration } from "./Registration.js";

export class Runner extends Domain {
  name!: string;
  email!: string;
  dateOfBirth!: LocalDate;
  zipCode?: string;
  registrations!: HasMany<Registration>;

  static constraints: Constraints<Runner> = {
    name: { size: [2, 80] },
    email: { email: true, unique: true },
    dateOfBirth: { validator: (day) => new Date(day) < new Date() || "past" },
    zipCode: { matches: /\d{5}/ },
  };

  toString(): string {
    return this.name;
  }
}
