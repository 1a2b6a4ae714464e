import type { Int } from "sangreal";
import { Book } from "./Book.js";

export class AudioBook extends Book {
  minutes!: Int;
}
