import { isWithin, type Range } from "./tree.js";

type Choice = "mine" | "theirs";

interface Edit extends Range {
  /** A range stands for the person's text there, with the edits inside it. */
  parts: (string | Range)[];
  /** Made only if the conflict is decided for the generated side. */
  isDisputed: boolean;
}

/** The person's text, and the edits that a merge makes to it. */
export class Draft {
  readonly notes: string[] = [];
  private readonly edits: Edit[] = [];

  constructor(readonly text: string) {}

  get hasDisputes(): boolean {
    return this.edits.some(({ isDisputed }) => isDisputed);
  }

  replace({ start, end }: Range, parts: Edit["parts"], isDisputed = false): void {
    this.edits.push({ start, end, parts, isDisputed });
  }

  insert(at: number, text: string, isDisputed = false): void {
    this.replace({ start: at, end: at }, [text], isDisputed);
  }

  result(choice: Choice): string {
    const isEmpty = ({ start, end }: Range): number => Number(start === end);
    const moves = ({ parts }: Edit): number => Number(parts.some((p) => typeof p !== "string"));
    const edits = this.edits
      .filter(({ isDisputed }) => !isDisputed || choice === "theirs")
      .sort(
        (a, b) =>
          a.start - b.start || isEmpty(b) - isEmpty(a) || b.end - a.end || moves(b) - moves(a),
      );
    const render = (range: Range, pending: Edit[]): string => {
      let text = "";
      let position = range.start;
      for (const edit of pending) {
        if (edit.start < position || !isWithin(edit, range)) continue;
        text += this.text.slice(position, edit.start);
        for (const part of edit.parts)
          text += typeof part === "string" ? part : render(part, inside(part));
        position = edit.end;
      }
      return text + this.text.slice(position, range.end);
    };
    // What is inserted at the edge of a moved range, or moved into its place, does not travel with it.
    const inside = ({ start, end }: Range): Edit[] =>
      edits.filter((edit) =>
        isEmpty(edit)
          ? start < edit.start && edit.end < end
          : !(moves(edit) && edit.start === start && edit.end === end),
      );
    return render({ start: 0, end: this.text.length }, edits);
  }
}
