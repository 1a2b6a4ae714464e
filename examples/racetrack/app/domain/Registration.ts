import { Domain, type BelongsTo, type Constraints } from "sangreal";
import type { Race } from "./Race.js";
import type { Runner } from "./Runner.js";

export class Registration extends Domain {
  race!: BelongsTo<Race>;
  runner!: Runner;
  paid = false;
  dateCreated!: Date;

  static constraints: Constraints<Registration> = {
    runner: { unique: "race" },
  };

  toString(): string {
    return `${this.runner.name} in ${this.race.name}`;
  }
}
