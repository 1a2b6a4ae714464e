import Big from "big.js";
import fc from "fast-check";

// Awkward values, and the order that they should have, worked out without the runtime.

const keys = new Map();

function keyOf(text) {
  if (!keys.has(text))
    keys.set(
      text,
      Buffer.from(
        text
          .normalize("NFD")
          .replace(/\p{Mn}/gu, "")
          .toUpperCase(),
      ),
    );
  return keys.get(text);
}

export const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
export const byText = (a, b) => Buffer.compare(keyOf(a), keyOf(b));
export const byNumber = (a, b) => new Big(a.replace(/^\+/, "")).cmp(b.replace(/^\+/, ""));

/** The ids of some rows, with absent values first and ties by id. */
export function idsInOrder(rows, valueOf, compare, order) {
  const sorted = rows.toSorted((a, b) => {
    const [x, y] = [valueOf(a) ?? null, valueOf(b) ?? null];
    return (x === null || y === null ? (x !== null) - (y !== null) : compare(x, y)) || a.id - b.id;
  });
  return (order === "desc" ? sorted.reverse() : sorted).map(({ id }) => id);
}

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((all) => all.join(""));

/** MariaDB has an order of its own for other letters. */
const WESTERN = [..."aAbeEzZ09éÉèëäÄñřŽ"];
const OTHERS = [..."_'?%ßøØłęıİÿŉœ’жЖйά中😀\n", "a b", "e\u0301"];

export const texts = (kind) => joined(kind === "mysql" ? WESTERN : [...WESTERN, ...OTHERS], 7);

/** Many are equal as floating-point numbers, or lie on either side of a power of ten. */
export const decimals = fc
  .tuple(
    fc.constantFrom("", "-"),
    fc.oneof(
      fc.constantFrom("0", "1", "9", "10", "9007199254740992", "9007199254740993", "9".repeat(35)),
      joined([..."0159"], 18),
    ),
    fc.oneof(
      fc.constantFrom("0", "1", "5", "9".repeat(30), `1${"0".repeat(28)}1`, `${"0".repeat(29)}1`),
      joined([..."0159"], 18),
    ),
  )
  .map(([sign, whole, fraction]) => new Big(`${sign}${whole}.${fraction}`).plus(0).toFixed());

/** As another program might write them into a SQLite file. */
export const OTHER_SPELLINGS =
  "1.0 1.10 01.1 +1.1 .5 5. -.50 -0 0.00 1e1 1.0E+1 1.0e-05 -25e-1 0e5 1.000000000000000000 100000000000000001e-17".split(
    " ",
  );
