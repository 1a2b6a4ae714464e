import { dice } from "./random-model.ts";

/** For each type: its value in row n as SQL and as it is read, and the types that it can become. */
const TYPES = {
  string: { value: (n) => `${n}`, becomes: ["Text", "Int", "Decimal", "bigint"] },
  Text: { value: (n) => `${n}`, becomes: ["string", "number"] },
  Int: { value: (n) => n, becomes: ["bigint", "string", "number", "Decimal"] },
  bigint: { value: (n) => n, becomes: ["Int", "Text"] },
  number: { value: (n) => n, becomes: ["Decimal", "Int"] },
  Decimal: { value: (n) => `${n}.00`, becomes: ["number", "Int"] },
};

/** Classes with three rows each, which knows what the rows must hold after each change. */
export class ChangingModel {
  constructor(seed) {
    this.random = dice(seed);
    this.count = 0;
    this.owners = [];
    for (let index = 0; index < 3; index += 1) {
      const owner = { name: `Kind${this.fresh()}`, fields: [], links: [] };
      for (let field = 0; field < 3; field += 1)
        this.addField(owner, () => [1, 2, 3].map((n) => n * 10 + field));
      if (index > 0)
        owner.links.push({
          name: this.fresh(),
          target: this.random.pick(this.owners),
          kind: "BelongsTo",
          rows: [1, 2, 3],
        });
      if (index > 1)
        owner.links.push({
          name: this.fresh(),
          target: this.owners[0],
          kind: "HasMany",
          rows: [1, 2, 3],
        });
      this.owners.push(owner);
    }
  }

  fresh = () => `f${(this.count += 1)}`;
  tableOf = ({ name }) => name.toLowerCase();

  addField(owner, rowsFor) {
    const field = {
      name: this.fresh(),
      type: this.random.pick(Object.keys(TYPES)),
      optional: this.random.chance(40),
    };
    owner.fields.push(Object.assign(field, { rows: rowsFor(field) }));
    return field;
  }

  /** Changes each class in two ways, and gives the flags that create-migration then needs. */
  change(round) {
    const { pick, take, chance } = this.random;
    return this.owners.flatMap((owner, index) => {
      const flags = [];
      if (chance(25))
        flags.push("--rename", `${owner.name}=${(owner.name = `Kind${this.fresh()}`)}`);
      const untouched = [...owner.fields];
      const changes = [
        () => {
          const field = this.addField(owner, ({ optional }) => Array(3).fill(optional ? null : 7));
          if (!field.optional) flags.push("--fill", `${owner.name}.${field.name}=7`);
        },
        (field) => owner.fields.splice(owner.fields.indexOf(field), 1),
        (field) =>
          flags.push("--rename", `${owner.name}.${field.name}=${(field.name = this.fresh())}`),
        (field) => (field.type = pick(TYPES[field.type].becomes)),
        (field) => (field.unique = !field.unique && new Set(field.rows).size === 3),
        (field) => (field.index = !field.index),
        (field) => {
          if ((field.optional = !field.optional)) return;
          flags.push("--fill", `${owner.name}.${field.name}=8`);
          field.rows = field.rows.map((value) => value ?? 8);
        },
        () =>
          owner.links.push({
            name: this.fresh(),
            target: pick(this.owners),
            kind: pick(["HasMany", "optional"]),
            rows: [],
          }),
        () => owner.links.splice(0, 1),
        () =>
          owner.links
            .filter(({ kind }) => kind === "BelongsTo")
            .forEach((link) => (link.kind = "optional")),
      ];
      for (let count = 0; count < 2 && untouched.length > 0; count += 1)
        take(changes)(take(untouched));
      // So that there is always something to migrate.
      if (index === round)
        this.addField(owner, (field) => {
          field.optional = true;
          return [null, null, null];
        });
      return flags;
    });
  }

  classes() {
    const bodyOf = ({ fields, links }) => [
      ...fields.map(({ name, type, optional }) => `${name}${optional ? "?" : "!"}: ${type};`),
      ...links.map(({ name, kind, target }) =>
        kind === "optional" ? `${name}?: ${target.name};` : `${name}!: ${kind}<${target.name}>;`,
      ),
      `static constraints = { ${fields.map(({ name, type, unique }) => `${name}: { unique: ${Boolean(unique)}${type === "Decimal" ? ", scale: 2" : ""} }`)} };`,
      `static mapping = { ${fields.filter(({ index }) => index).map(({ name }) => `${name}: { index: true }`)} };`,
      `static mappedBy = { ${links.filter(({ kind }) => kind === "HasMany").map(({ name }) => `${name}: "none"`)} };`,
    ];
    return Object.fromEntries(this.owners.map((owner) => [owner.name, bodyOf(owner).join("\n")]));
  }

  inserts() {
    return this.owners.flatMap((owner) =>
      [0, 1, 2].flatMap((row) => {
        const references = owner.links.filter(({ kind }) => kind !== "HasMany");
        const names = [
          ...owner.fields.map(({ name }) => name),
          ...references.map(({ name }) => `${name}_id`),
        ];
        const values = [
          ...owner.fields.map(({ type, rows }) => `'${TYPES[type].value(rows[row])}'`),
          ...references.map(() => row + 1),
        ];
        const joins = owner.links
          .filter(({ kind }) => kind === "HasMany")
          .map(
            ({ name }) =>
              `insert into ${this.tableOf(owner)}_${name} values (${row + 1}, ${row + 1})`,
          );
        return [`insert into ${this.tableOf(owner)} (${names}) values (${values})`, ...joins];
      }),
    );
  }

  expectations() {
    const column = (owner, name, values) => [
      `select ${name} as v from ${this.tableOf(owner)} order by id`,
      values.map((v) => ({ v })),
    ];
    return this.owners.flatMap((owner) => [
      ...owner.fields.map(({ name, type, rows }) =>
        column(
          owner,
          name,
          rows.map((value) => value && TYPES[type].value(value)),
        ),
      ),
      ...owner.links.map(({ name, kind, rows }) =>
        kind === "HasMany"
          ? [`select count(*) as n from ${this.tableOf(owner)}_${name}`, [{ n: rows.length }]]
          : column(
              owner,
              `${name}_id`,
              [0, 1, 2].map((row) => rows[row] ?? null),
            ),
      ),
    ]);
  }
}
