export const LONG = "OfTheSubcommitteeOnExtraordinarilyLongWindedNamingConventions";

/** One model with every kind of value and association, for the suites that exercise the runtime. */
export const EVERYTHING = {
  "plain Address": "street!: string; floor?: Int;",
  Sample: `label?: string; body?: Text; count?: Int; big?: bigint; ratio?: number; amount?: Decimal; price?: Decimal;
    flag?: boolean; on = false; at?: Date; day?: LocalDate; time?: LocalTime; size?: "S" | "M"; data?: Json; file?: Bytes;
    tags: string[] = []; sizes: ("S" | "M")[] = []; home?: Embedded<Address>; secret?: string; hidden?: string; max?: Int;
    credit: Int = 0; dateCreated!: Date; lastUpdated!: Date;
    static constraints = { price: { scale: 2 }, file: { maxSize: 64 }, secret: { password: true }, hidden: { display: false }, credit: { bindable: false } };`,
  Team: `name!: string; players!: HasMany<Player>; drills!: OrderedMany<Drill>; sponsors!: HasMany<Sponsor>; kit!: HasOne<Kit>;
    static constraints = { name: { unique: true, maxSize: 20 } };`,
  Player: `team!: BelongsTo<Team>; name!: string; coach?: Player;
    toString() { return this.name + " of " + this.team.name; }
    static constraints = { name: { unique: "team" } };`,
  "Keeper extends Player": "saves!: Int;",
  Drill: "team!: BelongsTo<Team>; name!: string;",
  Kit: "team!: BelongsTo<Team>; colour!: string;",
  Sponsor: "name!: string; teams!: HasMany<Team>;",
  Reply: "team?: BelongsTo<Team>; parent?: BelongsTo<Reply>;",
  [`Minutes${LONG}`]: `title${LONG}!: string; file${LONG}?: Bytes; earlier${LONG}!: OrderedMany<Minutes${LONG}>;
    static constraints = { title${LONG}: { unique: true } };`,
  Desk: "lamp?: HasOne<Lamp>;",
  Lamp: "name!: string; desk?: Desk;",
  Award: "player!: Player;",
  Country:
    'declare id: string; static mapping = { id: { generator: "assigned" }, version: false };',
  Visa: 'country!: BelongsTo<Country>; code!: string; static mapping = { id: { composite: ["country", "code"] } };',
  Ticket: 'visa?: Visa; static mapping = { id: { generator: "uuid" } };',
  Note: `text!: string; static log: string[] = [];
    beforeValidate() { this.text = this.text?.toLowerCase(); }
    beforeInsert() { Note.log.push("beforeInsert"); }
    afterInsert() { Note.log.push("afterInsert"); }
    beforeUpdate() { Note.log.push("beforeUpdate"); }
    beforeDelete() { return this.text !== "keep"; }
    static constraints = { text: { blank: true } };`,
};
