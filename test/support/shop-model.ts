/** A reference, numbers and an upload on one form, and in the rows of another. */
export const SHOP = {
  Maker: "name!: string;",
  Basket: `name!: string; lines!: HasMany<Line>;
    static constraints: Constraints<Basket> = { lines: { widget: "inline" } };`,
  Line: "basket!: BelongsTo<Basket>; maker!: Maker; price?: Decimal; scan?: Bytes;",
  Product: `name!: string; maker?: Maker; price?: Decimal; stock?: Int; weight?: number;
    photo?: Bytes; photoName?: string;
    static constraints: Constraints<Product> = {
      price: { scale: 2 },
      photo: { accept: ["image/*"], fileName: "photoName" },
    };`,
};
