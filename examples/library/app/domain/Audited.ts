import { Domain } from "sangreal";

/** Has no table: it only lends its members. */
export abstract class Audited extends Domain {
  dateCreated!: Date;
  lastUpdated!: Date;
}
