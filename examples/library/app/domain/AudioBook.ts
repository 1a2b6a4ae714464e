import type { Constraints, LocalTime } from "sangreal";
import { Book } from "./Book.js";

export class AudioBook extends Book {
  narrator!: string;
  length!: LocalTime;
  sizeInBytes!: bigint;

  static constraints: Constraints<AudioBook> = { sizeInBytes: { min: 1 } };
}
