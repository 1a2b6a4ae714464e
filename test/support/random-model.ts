import fc from "fast-check";

const CLASS_NAMES =
  "Order User Class Package Error Map Request Form Page Comment SKU Café Sheep Item Node Event Table Key X Group Response Record".split(
    " ",
  );
const FIELD_NAMES =
  "name title group key order type class value text date index max sort q from to default größe url data status code label select size form page record length".split(
    " ",
  );

/** Types, each with constraints that some value satisfies, and a default if it can have one. */
const KINDS = [
  [
    "string",
    [
      "",
      "blank: true",
      "size: [2, 4]",
      "minSize: 30",
      "maxSize: 1",
      "email: true",
      "email: true, maxSize: 12",
      "url: true",
      "creditCard: true",
      "matches: /[A-Z]{2}-\\d{3}/",
      "matches: /[a-z]+/, size: [8, 10]",
      "matches: /^(\\+\\d+ )?\\d{4,}$/",
      'inList: ["a", "b", "c"]',
      'notEqual: "Name 1"',
      'min: "m"',
      "password: true",
      'widget: "textarea"',
      "validator: (text: string | null | undefined) => !text || text.length > 5",
    ],
    '"mmm"',
  ],
  ["Text", ["", "maxSize: 2000", "minSize: 300"]],
  [
    "Int",
    [
      "",
      "min: 1000",
      "max: -5",
      "range: [0, 1]",
      "inList: [2, 4, 8]",
      "notEqual: 1",
      "max: 2147483647",
      "min: 0, max: new Date().getFullYear()",
    ],
    "4",
  ],
  ["bigint", ["", "min: 9007199254740993n", "range: [-2, 2]"], "1n"],
  ["number", ["", "scale: 1", "range: [0.01, 0.05]", "min: -1.5, scale: 0"], "0.5"],
  [
    "Decimal",
    [
      "",
      "scale: 8",
      "scale: 0",
      'min: "1000000000000000.01", scale: 2',
      "range: [0, 1], scale: 3",
      'inList: ["0.5", "1"]',
    ],
    '"1"',
  ],
  ["boolean", ["", "inList: [true]"], "true"],
  ["Date", ["", 'max: new Date("2001-01-01")', "min: new Date()", "max: new Date()"], "new Date()"],
  ["LocalDate", ["", 'range: ["1990-01-01", "1990-12-31"]']],
  ["LocalTime", ["", 'min: "23:00"', 'range: ["09:00", "17:00"]']],
  ['"open" | "closed" | "in review"', ["", 'notEqual: "open"'], '"closed"'],
  ["Json", [""]],
  ["Bytes", ["", "maxSize: 2", "minSize: 10"]],
  ["string[]", ["", "minSize: 3", "maxSize: 1"], "[]"],
  ['("x" | "y")[]', ["", "size: [1, 2]"]],
];
const UNIQUE_TYPES = /^(string|Int|bigint|Decimal|Date|LocalDate)$/;

/** Draws from a seed, through fast-check's generator. */
export function dice(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 2000 });
  const below = (limit) => numbers.pop() % limit;
  return {
    below,
    chance: (percent) => below(100) < percent,
    pick: (items) => items[below(items.length)],
    take: (items) => items.splice(below(items.length), 1)[0],
  };
}

/** Those that can hold any text, and so a mark of whose row it is. */
const MARKED_KINDS = ["string", "Text", "Bytes"].map((type) => [type, [""]]);
const SCOPE_KINDS = "tenant user path rule owner owner none none".split(" ");

function addValue(owner, { pick, take, chance }, kinds) {
  const [type, options, initial] = pick(kinds);
  const name = take(owner.free);
  const constraint = pick(options);
  const mark = initial && !constraint && chance(25) ? "" : chance(35) ? "?" : "!";
  owner.lines.push(`${name}${mark}: ${type}${mark === "" ? ` = ${initial}` : ""};`);
  const isUnique = UNIQUE_TYPES.test(type) && chance(20);
  const unique =
    isUnique &&
    `unique: ${owner.scopes.length > 0 && chance(40) ? `"${pick(owner.scopes)}"` : "true"}`;
  const extra =
    chance(15) &&
    pick(["editable: false", "display: false", "bindable: false", 'display: "INPUT_ONLY"']);
  owner.rules.push(`${name}: { ${[constraint, unique, extra].filter(Boolean).join(", ")} }`);
  if (UNIQUE_TYPES.test(type)) owner.scopes.push(name);
  if (type === "string" && mark === "!" && !constraint && !extra) owner.keys.push(name);
}

/** Required references lead only to earlier classes, so that there is a first record to save. */
function addAssociation(classes, { pick, take, chance }) {
  const [owner, target] = [pick(classes), pick(classes)];
  const name = take(owner.free);
  const kind = pick(["reference", "BelongsTo", "BelongsTo", "many"]);
  const back = chance(60) && take(target.free);
  if (kind === "many") {
    owner.lines.push(`${name}!: ${pick(["HasMany", "OrderedMany"])}<${target.name}>;`);
    owner.mappedBy.push(`${name}: "${back || "none"}"`);
  } else {
    const isRequired = classes.indexOf(target) < classes.indexOf(owner.root) && chance(70);
    owner.lines.push(
      `${name}${isRequired ? "!" : "?"}: ${kind === "reference" ? target.name : `BelongsTo<${target.name}>`};`,
    );
    owner.scopes.push(name);
    if (isRequired) owner.keys.push(name);
  }
  if (!back) return;
  target.lines.push(
    `${back}!: ${pick(kind === "many" ? ["HasMany"] : ["HasMany", "HasMany", "OrderedMany", "HasOne"])}<${owner.name}>;`,
  );
  target.mappedBy.push(`${back}: "${name}"`);
}

/** Gives a class one of the kinds of scope, unless it inherits one. `path` leads to its tenant or user. */
function addScope(owner, classes, { pick }) {
  owner.path = owner.parent?.path;
  owner.isScoped = owner.parent?.isScoped;
  if (owner.isScoped) return;
  const earlier = classes.slice(0, classes.indexOf(owner.root));
  const kind = earlier.length === 0 ? "tenant" : pick(SCOPE_KINDS);
  const name = `${owner.name.toLowerCase()}Holder`;
  owner.isScoped = kind !== "none";
  if (kind === "tenant" || kind === "user") {
    owner.path = name;
    owner.lines.push(`${name}!: ${kind === "tenant" ? "Company" : "User"};`);
  } else if (kind === "path") {
    const target = pick(earlier.filter(({ path }) => path));
    owner.path = `${name}.${target.path}`;
    owner.lines.push(`${name}!: ${target.name};`);
  } else if (kind === "owner") {
    const target = pick(earlier.filter(({ isScoped }) => isScoped));
    owner.lines.push(`${name}${pick(["!", "?"])}: BelongsTo<${target.name}>;`);
  } else if (kind === "rule") {
    owner.lines.push(
      "static scope = async ({ principal }: { principal?: string }) => ({ mark: { like: `${principal}%` } });",
    );
  }
  if (owner.path) owner.lines.push(`static scopedBy = "${owner.path}";`);
}

function bodyOf({ name, lines, rules, mappedBy, mapping }) {
  return [
    ...lines,
    `static constraints: Constraints<${name}> = { ${rules.join(", ")} };`,
    mappedBy.length > 0 ? `static mappedBy: Mapping = { ${mappedBy.join(", ")} };` : "",
    mapping ? `static mapping: Mapping = { ${mapping} };` : "",
  ].join("\n");
}

/** A valid model, in the form that `Folder.classes` takes. One `withScopes` is for `tenantApp`. */
export function randomModel(seed, { withScopes = false } = {}) {
  const random = dice(seed);
  const { below, pick, take, chance } = random;
  const names = CLASS_NAMES.filter((name) => !withScopes || name !== "User");
  const kinds = withScopes ? MARKED_KINDS : KINDS;
  const fresh = (name, free = [...FIELD_NAMES]) => ({
    name,
    free,
    lines: [],
    rules: [],
    mappedBy: [],
    scopes: [],
    keys: [],
  });
  const embedded = fresh("Part");
  for (let count = 1 + below(3); count > 0; count -= 1) addValue(embedded, random, kinds);

  const classes = [];
  for (let count = 2 + below(4); count > 0; count -= 1) {
    const parent = classes.length > 0 && chance(20) ? pick(classes) : undefined;
    const owner = { ...fresh(take(names), parent?.free), parent };
    owner.root = parent?.root ?? owner;
    if (withScopes && !parent) owner.lines.push("mark!: string;");
    for (let fields = below(5); fields > 0; fields -= 1) addValue(owner, random, kinds);
    if (chance(20)) owner.lines.push(`${take(owner.free)}${pick(["!", "?"])}: Embedded<Part>;`);
    if (!parent && chance(25)) owner.lines.push("dateCreated!: Date;", "lastUpdated!: Date;");
    classes.push(owner);
  }
  for (let count = below(6) + (withScopes ? 3 : 0); count > 0; count -= 1)
    addAssociation(classes, random);
  if (withScopes) for (const each of classes) addScope(each, classes, random);
  for (const owner of classes.filter(({ parent }) => !parent && chance(40))) {
    const composite =
      owner.keys.length > 0 && `id: { composite: ${JSON.stringify(owner.keys.slice(0, 2))} }`;
    owner.mapping =
      pick(['id: { generator: "uuid" }', "version: false", composite, composite]) || "";
  }
  const heads = classes.map((each) => [
    each.parent ? `${each.name} extends ${each.parent.name}` : each.name,
    bodyOf(each),
  ]);
  return { "plain Part": bodyOf(embedded), ...Object.fromEntries(heads) };
}
