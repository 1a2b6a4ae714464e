// The list pages that are timed, and the rows that each has to show.
import { checkIds, timedPage } from "../pages.js";
import { COMMON_WORD, RARE_WORD, shopper, tables } from "./rows.js";

const PAGE_SIZE = 10;

const search = (name, word) => ({
  name,
  query: `q=${word}`,
  django: `q=${word}`,
  where: ({ note }) => note.includes(word),
});

export const RARE_SEARCH = search("Search, a rare word", RARE_WORD);

/** Django names a column to sort by with its place in `list_display`. */
export const LISTS = [
  { name: "List", query: "", django: "" },
  {
    name: "Filter by a choice",
    query: "state=returned",
    django: "state__exact=returned",
    where: ({ state }) => state === "returned",
  },
  {
    name: "Filter by a decimal's bounds",
    query: "total.from=1000&total.to=1100",
    django: "total__gte=1000&total__lte=1100",
    where: ({ total }) => Number(total) >= 1000 && Number(total) <= 1100,
  },
  RARE_SEARCH,
  search("Search, a common word", COMMON_WORD),
  { name: "Sort by text", query: "sort=reference", django: "o=1", by: (row) => row.reference },
  { name: "Sort by a decimal", query: "sort=total", django: "o=3", by: (row) => Number(row.total) },
  {
    name: "Sort by a reference",
    query: "sort=shopper",
    django: "o=5",
    by: (row) => shopper(row.shopper_id).name,
  },
];

/** Keeps the rows that sort first. They arrive by id, which is also what breaks a tie. */
function offer(page, row, { where = () => true, by = ({ id }) => id }) {
  if (!where(row)) return;
  const key = by(row);
  page.splice(page.findLastIndex((each) => each.key <= key) + 1, 0, { key, id: row.id });
  if (page.length > PAGE_SIZE) page.pop();
}

/** Works out the ids on each list's first page, without a database. */
export function firstPages(rows) {
  const pages = LISTS.map(() => []);
  for (const row of tables(rows).purchase)
    for (const [index, list] of LISTS.entries()) offer(pages[index], row, list);
  return new Map(LISTS.map((list, index) => [list, pages[index].map(({ id }) => id)]));
}

/** Changes a column that no list here filters or sorts by, so that no cached answer can be used. */
export async function write({ origin }) {
  const response = await fetch(`${origin}/api/purchase/1`, {
    method: "PATCH",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ placed: new Date() }),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`The write gave ${response.status}:\n${text}`);
}

/** Writes, then times a list and checks its rows. */
export async function timedList(server, path, ids) {
  await write(server);
  const { ms, text } = await timedPage(server, path);
  checkIds(text, ids, path);
  return { ms };
}
