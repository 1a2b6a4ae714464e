// The rows of a shop. Each is computed from its id, so every run and every database gets the same ones.

const words = (text) => text.trim().split(/\s+/);

const GIVEN_NAMES = words(`Ada Amélie Ana André Björn Carlos Chloé Daniel Elena Emma Fatima Felix
  Grace Hana Hugo Inés Ivan Jack José Jürgen Kenji Laura Léa Liam Lucía Maya Mei Nadia Noah Olga Omar
  Paula Priya Renée Rosa Samuel Søren Tomás Yusuf Zoë`);
const FAMILY_NAMES = words(`Abbott Alarcón Andersen Baker Becker Brontë Chen Clarke Costa Dubois
  Dvořák Evans Fischer García Gómez Gupta Hansen Hughes Ibrahim Ito Jensen Johnson Kim Kowalski
  Lefèvre López Martin Müller Murphy Nguyen Novak Núñez Okafor Patel Petrov Quinn Rossi Sato Schröder
  Silva Singh Taylor Thomas Usman Vargas Walker Weiß Wright Young Zhang`);
const QUALITIES = words(`amber antique black blue bright brown classic compact cotton dark folding
  glass green grey handmade heavy large leather light linen matte narrow oak orange plain red round
  rustic silver small soft spare steel striped tall walnut white wide woollen yellow`);
const GOODS =
  words(`apron armchair backpack basket bench blanket bookcase bottle bowl cafetière candle
  carpet chair clock crêpière curtain cushion desk doormat duvet easel frame hammock jacket jug kettle
  ladder lamp lantern mirror mug notebook pillow piñata planter plate radio saucepan scarf shelf sofa
  stool table teapot toaster towel tray umbrella vase wardrobe`);
const REMARKS = [
  "leave with a neighbour",
  "gift wrap, please",
  "call before delivery",
  "collect at the café",
  "second floor, no lift",
  "replaces a damaged parcel",
  "invoice to the office",
  "deliver after five",
  "ring twice",
  "no plastic packaging",
];
const TOWNS = words(`Aarhus Bergen Bilbao Bologna Bristol Córdoba Dublin Genève Ghent Glasgow Graz
  Kraków Köln Leeds Lisbon Lyon Málaga Malmö Montréal München Nantes Oslo Porto Prague Riga Tallinn
  Turin Utrecht Vienna Zürich`);
const STATES = words("new paid paid paid shipped shipped shipped shipped shipped returned");
const [FIRST_SECOND, SECONDS] = [Date.UTC(2020, 0, 1) / 1000, 5 * 365 * 86_400];

/** In one note of 50. */
export const COMMON_WORD = "lantern";
/** In 20 notes, however many rows there are. */
export const RARE_WORD = "zeppelin";
const RARE_ROWS = 20;

const shopperCount = (rows) => rows / 10;

/** Gives whole numbers below a limit, in a sequence that depends only on the seed. */
function dice(seed) {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % limit;
  };
}

const pick = (roll, list) => list[roll(list.length)];

export function shopper(id) {
  const roll = dice(-id);
  const initial = String.fromCharCode(65 + roll(26));
  return { id, name: `${pick(roll, GIVEN_NAMES)} ${initial}. ${pick(roll, FAMILY_NAMES)}` };
}

/** One of that many purchases. No column follows the order of the ids. */
export function purchase(id, rows) {
  const roll = dice(id);
  const isRare = id % (rows / RARE_ROWS) === 0;
  const goods = `${pick(roll, QUALITIES)} ${isRare ? RARE_WORD : pick(roll, GOODS)}`;
  // Multiplying by a number that shares no factor with the modulus keeps the references apart.
  const serial = String((id * 61_803_399) % 100_000_000).padStart(8, "0");
  return {
    id,
    reference: `PO-${serial}`,
    placed: new Date((FIRST_SECOND + roll(SECONDS)) * 1000).toISOString(),
    total: String((100 + roll(500_000)) / 100),
    state: pick(roll, STATES),
    note: `${1 + roll(9)} ${goods} to ${pick(roll, TOWNS)}; ${pick(roll, REMARKS)}`,
    shopper_id: 1 + roll(shopperCount(rows)),
  };
}

/** Each table's rows, for a shop with that many purchases. */
export function tables(rows) {
  function* each(count, row) {
    for (let id = 1; id <= count; id += 1) yield row(id, rows);
  }
  return { shopper: each(shopperCount(rows), shopper), purchase: each(rows, purchase) };
}
