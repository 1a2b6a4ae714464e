/** A reference, numbers and an upload on one form. */
export const SHOP = {
  Maker: "name!: string;",
  Product: `name!: string; maker?: Maker; price?: Decimal; stock?: Int; weight?: number;
    photo?: Bytes; photoName?: string;
    static constraints: Constraints<Product> = {
      price: { scale: 2 },
      photo: { accept: ["image/*"], fileName: "photoName" },
    };`,
};
