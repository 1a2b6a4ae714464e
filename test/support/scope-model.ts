const OF_COMPANY = 'company!: Company; static scopedBy = "company";';

/** One model with every kind of scope, and shared classes that meet the scoped ones in every way. */
export const SCOPED = {
  Customer: `name!: string; email?: string; code?: string; ${OF_COMPANY}
    static constraints = { email: { unique: true }, code: { unique: "company" } };`,
  Invoice: `name!: string; customer?: Customer; scan?: Bytes; lines!: OrderedMany<Line>; tags!: HasMany<Tag>; ${OF_COMPANY}`,
  Line: "name!: string; invoice!: BelongsTo<Invoice>; product?: Product;",
  Remark:
    "name!: string; line?: BelongsTo<Line>; parent?: BelongsTo<Remark>; quoted?: BelongsTo<Remark>;",
  Payment: 'name!: string; invoice!: Invoice; static scopedBy = "invoice.company";',
  Memo: 'name!: string; author!: User; static scopedBy = "author";',
  Post: `name!: string; published = false;
    static scope = async (subject: { hasRole(role: string): boolean }) =>
      subject.hasRole("editor") || ((await Post.count()) > 0 && { published: true });`,

  Tag: "name!: string; invoices!: HasMany<Invoice>;",
  Product: "name!: string; maker?: Customer; reviews!: OrderedMany<Review>;",
  Review: `name!: string; product!: BelongsTo<Product>; ${OF_COMPANY}`,
  Fair: "name!: string; visitors!: HasMany<Customer>;",

  Folder: "name!: string; parent?: BelongsTo<Folder>;",
  "Vault extends Folder": OF_COMPANY,
  Asset: "name!: string; static mapping = { tablePerHierarchy: false };",
  "Van extends Asset": OF_COMPANY,
  "Tyre extends Asset": "van!: BelongsTo<Van>;",

  Account: `declare id: string; name!: string; ${OF_COMPANY} static mapping = { id: { generator: "assigned" } };`,
  Period: `name!: string; code!: string; ${OF_COMPANY} static mapping = { id: { composite: ["company", "code"] } };`,
  Entry: "name!: string; period!: BelongsTo<Period>; account?: Account;",

  Team: "name!: string; secretCode?: string; budget?: Int;",
  Club: 'secretCode!: string; town!: string; toString() { return "Club of " + this.town; }',
  Race: "name!: string; team?: Team; club?: Club; rivals!: HasMany<Team>;",
  Person: "name!: string;",
  "Employee extends Person": "wage!: Int; contract?: Bytes;",
};
