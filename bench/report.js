const figure = ({ ms, mebibytes, rate }) =>
  [
    rate && `${Math.round(rate)} requests/s`,
    ms && `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`,
    mebibytes && `${Math.round(mebibytes)} MiB`,
  ]
    .filter(Boolean)
    .join(", ");

const amount = ({ rate, ms, mebibytes }) => rate ?? ms ?? mebibytes;

export const TABLE_HEAD =
  "| Work | Sangreal | Compared with | Ratio | Target |\n| --- | --: | --- | --: | --- |";

/** Prints a row. The target bounds the ratio: from below for a rate, and otherwise from above. */
export function report(work, ours, name, theirs, target, mebibytes = Infinity) {
  const ratio = theirs && amount(ours) / amount(theirs);
  const isMet = (ours.rate ? ratio >= target : ratio <= target) && !(ours.mebibytes >= mebibytes);
  const bound = `${ours.rate ? "≥" : "≤"} ${target}${mebibytes < Infinity ? `, under ${mebibytes} MiB` : ""}`;
  const compared = theirs
    ? [`${name}: ${figure(theirs)}`, ratio.toFixed(2), bound + (isMet ? "" : ", missed")]
    : [`${name}: not installed`, "", bound];
  console.log(`| ${[work, figure(ours), ...compared].join(" | ")} |`);
}
