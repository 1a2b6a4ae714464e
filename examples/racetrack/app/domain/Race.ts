import {
  Domain,
  type Constraints,
  type Decimal,
  type HasMany,
  type Int,
  type Text,
} from "sangreal";
import type { Registration } from "./Registration.js";

export class Race extends Domain {
  name!: string;
  startDate!: Date;
  city!: string;
  state!: "GA" | "NC" | "SC" | "VA";
  distance!: Decimal;
  cost!: Decimal;
  maxRunners: Int = 500;
  notes?: Text;
  registrations!: HasMany<Registration>;

  static constraints: Constraints<Race> = {
    name: { maxSize: 50, unique: true },
    distance: { min: 0, scale: 1 },
    cost: { range: [0, 200], scale: 2 },
    maxRunners: { range: [1, 100000] },
  };

  toString(): string {
    return this.name;
  }
}
