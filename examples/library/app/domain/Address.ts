import type { Constraints } from "sangreal";

export class Address {
  street!: string;
  city!: string;
  postcode?: string;

  static constraints: Constraints<Address> = { postcode: { maxSize: 10 } };
}
