import type { SourceFile } from "../../readers/typescript/source-file.js";
import { countLines } from "./identities.js";
import { freeNames } from "./names.js";
import type { Sources } from "./syntax.js";
import { fieldsIn, treeOf } from "./tree.js";

type Counter = (source: SourceFile) => string[];

const fieldKeys: Counter = (source) => fieldsIn(treeOf(source)).map(({ key = "" }) => key);
const words: Counter = ({ text }) => text.match(/[\p{L}\p{N}_$]+/gu) ?? [];

/** Checks a merged file against its versions, without trusting the way that it was made. */
export function isFaithful(merged: SourceFile, { base, mine, theirs }: Sources): boolean {
  const holds = (
    counter: Counter,
    rule: (...counts: [number, number, number, number]) => boolean,
  ): boolean => {
    const all = [merged, base, mine, theirs].map((source) => countLines(counter(source)));
    return all
      .flatMap((counts) => [...counts.keys()])
      .every((key) => {
        const [result = 0, before = 0, own = 0, generated = 0] = all.map((counts) =>
          counts.get(key),
        );
        return rule(result, before, own, generated);
      });
  };
  const known = new Set([...freeNames(mine), ...freeNames(theirs)]);
  return (
    holds(fieldKeys, (result, before, own, generated) => {
      const isDoubled = result > Math.max(own, generated);
      const isRevived = own === 0 && generated <= before && result > 0;
      const isLost = generated >= before && result < own;
      const isStale = generated === 0 && before > 0 && own > 0 && result >= own;
      return !(isDoubled || isRevived || isLost || isStale);
    }) &&
    holds(words, (result, before, own) => before > 0 || own === 0 || result > 0) &&
    freeNames(merged).every((name) => known.has(name))
  );
}
