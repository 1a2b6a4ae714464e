import { Service, type Id, type Page, type PageQuery } from "sangreal";
import { Book } from "../domain/Book.js";

/** Rules that reach beyond one record belong here. Each async method is a transaction. */
export class BookService extends Service {
  list(query: PageQuery<Book>): Promise<Page<Book>> {
    return Book.page({ ...query, include: ["author"] });
  }

  get(id: Id | undefined): Promise<Book | null> {
    return Book.get(id, { include: ["author"] });
  }

  cheaperThan(price: string): Promise<Book[]> {
    return Book.findAllBy({ price: { lessThan: price } }, { sort: "price" });
  }

  async save(book: Book): Promise<Book> {
    if (book.binding === "download") book.inPrint = true;
    return book.save();
  }

  async delete(book: Book): Promise<void> {
    return book.delete();
  }
}
