import { sharesOf, type Column } from "../../model/schema.js";
import { nameOf, renamed, type Renames, type TablePair } from "./matching.js";

/** What becomes of the values of a choice, or of a list of choices. */
export interface ChoiceChange {
  /** New values by old. */
  replaced: Map<string, string>;
  removed: string[];
  added: string[];
}

export const choicesOf = ({ values, items }: Column): string[] | undefined => values ?? items;

/** The property and the value of `Ticket.state:closed`; nothing for a class or a property. */
export function splitChoice(key: string): [property: string, value: string] | undefined {
  const colon = key.indexOf(":");
  return colon < 0 ? undefined : [key.slice(0, colon), key.slice(colon + 1)];
}

/** The property may be given by its old name or its new one. */
export function stores(column: Column, property: string, renames: Renames): boolean {
  return sharesOf(column).some(({ source }) => nameOf(source) === renamed(property, renames));
}

export function choiceChange(old: Column, now: Column, renames: Renames): ChoiceChange {
  const replaced = new Map<string, string>();
  for (const [key, to] of renames) {
    const choice = splitChoice(key);
    if (choice && stores(now, choice[0], renames)) replaced.set(choice[1], to);
  }
  const [before = [], after] = [choicesOf(old), choicesOf(now)];
  const kept = before.map((value) => replaced.get(value) ?? value);
  return {
    replaced,
    removed: after ? kept.filter((value) => !after.includes(value)) : [],
    added: (after ?? []).filter((value) => !kept.includes(value)),
  };
}

/** The renames of values that undo those given. A value that was folded into another stays so. */
export function reversedChoices(pairs: TablePair[], renames: Renames): Renames {
  const back: Renames = new Map();
  for (const [old, now] of pairs.flatMap(({ columns }) => [...columns])) {
    const { replaced } = choiceChange(old, now, renames);
    for (const [from, to] of replaced)
      if (!choicesOf(old)?.includes(to) || replaced.has(to))
        back.set(`${nameOf(old.source)}:${to}`, from);
  }
  return back;
}
