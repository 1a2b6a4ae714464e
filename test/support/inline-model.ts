export const INLINE = {
  Product: "name!: string;",
  Invoice: `title!: string; note?: string; budget?: Int; lines!: OrderedMany<Line>; remarks!: HasMany<Remark>;
    static constraints: Constraints<Invoice> = {
      lines: { widget: "inline", maxSize: 3 },
      budget: { validator: (budget, invoice) =>
        budget == null || invoice.lines.reduce((sum, line) => sum + line.quantity, 0) <= budget },
    };`,
  Line: `invoice!: BelongsTo<Invoice>; product!: Product; quantity!: Int; note?: string; isGift = false;
    static constraints: Constraints<Line> = { quantity: { min: 1 }, product: { unique: "invoice" } };`,
  Remark: "invoice!: BelongsTo<Invoice>; text!: string;",
  Poll: `title!: string; answers!: HasMany<Answer>;
    static constraints: Constraints<Poll> = { answers: { widget: "inline", minSize: 1 } };`,
  Answer: `poll!: BelongsTo<Poll>; code!: string; text!: string;
    static mapping: Mapping<Answer> = { id: { composite: ["poll", "code"] } };`,
  Folder: "name!: string; parent?: BelongsTo<Folder>; drawer?: BelongsTo<Drawer>;",
  Drawer: "name!: string; folder?: BelongsTo<Folder>;",
};
