import { Domain, type Constraints, type Embedded, type HasMany } from "sangreal";
import type { Address } from "./Address.js";
import type { Transfer } from "./Transfer.js";

export class Branch extends Domain {
  declare id: string;
  name!: string;
  address!: Embedded<Address>;
  outgoing!: HasMany<Transfer>;
  incoming!: HasMany<Transfer>;

  static constraints: Constraints<Branch> = { id: { matches: /[A-Z]{3}/ } };
  static mapping = { id: { generator: "assigned" } };
  static mappedBy = { outgoing: "from", incoming: "to" };
}
