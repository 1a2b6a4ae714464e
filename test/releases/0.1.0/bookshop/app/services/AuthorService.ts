import { Service, type Id, type Page, type PageQuery } from "sangreal";
import { Author } from "../domain/Author.js";

/** Rules that reach beyond one record belong here. Each async method is a transaction. */
export class AuthorService extends Service {
  list(query: PageQuery<Author>): Promise<Page<Author>> {
    return Author.page(query);
  }

  get(id: Id | undefined): Promise<Author | null> {
    return Author.get(id);
  }

  async save(author: Author): Promise<Author> {
    return author.save();
  }

  async delete(author: Author): Promise<void> {
    return author.delete();
  }
}
