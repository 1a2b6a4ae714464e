import { Controller } from "sangreal/web";
import { Book } from "../domain/Book.js";
import { BookService } from "../services/BookService.js";
import CreateView from "../views/book/create.js";
import DeleteView from "../views/book/delete.js";
import EditView from "../views/book/edit.js";
import IndexView from "../views/book/index.js";
import ShowView from "../views/book/show.js";

export class BookController extends Controller {
  static resource = Book;
  static allowedMethods = { save: "POST", update: "POST", delete: "POST" };

  private readonly service = new BookService();

  async index(): Promise<Response> {
    const page = await this.service.list(this.listQuery(Book));
    return this.wantsJson ? this.json(page) : this.render(IndexView, { page });
  }

  async show(): Promise<Response> {
    const book = await this.find();
    return this.wantsJson ? this.json(book) : this.render(ShowView, { book });
  }

  async create(): Promise<Response> {
    const book = await this.prefill(Book.build({ price: "9.99" }));
    return this.render(CreateView, { book });
  }

  async save(): Promise<Response> {
    const book = await this.bind(Book.build());
    try {
      await this.service.save(book);
    } catch (error) {
      return this.reject(error, CreateView, { book });
    }
    if (this.wantsJson) return this.created(book);
    this.flash("default.created.message", book);
    return this.redirect({ action: "show", id: book.id });
  }

  async edit(): Promise<Response> {
    const book = await this.prefill(await this.find());
    return this.render(EditView, { book });
  }

  async update(): Promise<Response> {
    const book = await this.bind(await this.find());
    try {
      await this.service.save(book);
    } catch (error) {
      return this.reject(error, EditView, { book });
    }
    if (this.wantsJson) return this.json(book);
    this.flash("default.updated.message", book);
    return this.redirect({ action: "show", id: book.id });
  }

  async confirmDelete(): Promise<Response> {
    return this.render(DeleteView, { book: await this.find() });
  }

  async delete(): Promise<Response> {
    const book = await this.find();
    try {
      await this.service.delete(book);
    } catch (error) {
      return this.reject(error, DeleteView, { book });
    }
    if (this.wantsJson) return this.noContent();
    this.flash("default.deleted.message", book);
    return this.redirect({ action: "index" });
  }

  async bargains(): Promise<Response> {
    const books = await this.service.cheaperThan(this.params.text("under") ?? "10");
    return this.json(books.map(({ title, price }) => ({ title, price })));
  }

  export(): Response {
    return this.csv(Book, this.listQuery(Book));
  }

  async download(): Promise<Response> {
    return this.file(await this.find(), this.params.text("property"));
  }

  private async find(): Promise<Book> {
    return (await this.service.get(this.params.id)) ?? this.notFound(Book);
  }
}
