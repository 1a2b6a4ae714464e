import { Domain, type BelongsTo, type Constraints } from "sangreal";
import type { Author } from "./Author.js";

export class Biography extends Domain {
  author!: BelongsTo<Author>;
  sketch!: string;

  static constraints: Constraints<Biography> = { sketch: { maxSize: 1000, widget: "textarea" } };

  toString(): string {
    return `Life of ${this.author.fullName}`;
  }
}
