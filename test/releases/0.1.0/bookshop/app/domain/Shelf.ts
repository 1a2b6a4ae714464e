import { Domain } from "sangreal";

export class Shelf extends Domain {
  code!: string;
  checked?: Date;
}
