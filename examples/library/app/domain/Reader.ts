import type { Constraints, Embedded, HasMany, Int } from "sangreal";
import type { Address } from "./Address.js";
import { Audited } from "./Audited.js";
import type { Book } from "./Book.js";

export class Reader extends Audited {
  name!: string;
  email!: string;
  pin!: string;
  home?: Embedded<Address>;
  wantsNews?: boolean;
  sponsor?: Reader;
  favourites!: HasMany<Book>;
  fines: Int = 0;
  staffNote?: string;
  isSignedIn = false;

  static constraints: Constraints<Reader> = {
    email: { email: true, unique: true },
    pin: { password: true, size: [4, 12] },
    fines: { bindable: false },
    staffNote: { display: false },
  };

  static mapping = { id: { generator: "uuid" } };
  static transients = ["isSignedIn"];
}
