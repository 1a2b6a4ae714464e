import { propertyElements, type PropertyElement } from "./properties.js";

const columnsOf = (text: string): PropertyElement[] =>
  propertyElements(text)?.filter(({ role }) => role === "column") ?? [];

/**
 * A generated list has only the first columns of a class. Once the person has arranged them, none
 * is pushed out: it stays in the generated text, so that the next merge base still knows of it.
 */
export function keepingColumns(
  base: string,
  mine: string,
  theirs: string,
  shown: string[],
): string {
  const written = (text: string): string =>
    columnsOf(text)
      .map(({ start, end }) => text.slice(start, end).replace(/\s/g, "").replaceAll("'", '"'))
      .join();
  const columns = columnsOf(theirs);
  const last = columns.at(-1);
  if (!last || written(base) === written(mine)) return theirs;
  const indent = /\s*$/.exec(theirs.slice(0, last.start))?.[0] ?? "";
  const pushedOut = columnsOf(base)
    .filter(
      ({ property }) =>
        shown.includes(property) && !columns.some((each) => each.property === property),
    )
    .map(({ start, end }) => indent + base.slice(start, end));
  return theirs.slice(0, last.end) + pushedOut.join("") + theirs.slice(last.end);
}
