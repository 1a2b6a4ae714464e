import { Controller } from "sangreal/web";
import { Author } from "../domain/Author.js";
import { AuthorService } from "../services/AuthorService.js";
import CreateView from "../views/author/create.js";
import DeleteView from "../views/author/delete.js";
import EditView from "../views/author/edit.js";
import IndexView from "../views/author/index.js";
import ShowView from "../views/author/show.js";

export class AuthorController extends Controller {
  static resource = Author;
  static allowedMethods = { save: "POST", update: "POST", delete: "POST" };

  private readonly service = new AuthorService();

  async index(): Promise<Response> {
    const page = await this.service.list(this.listQuery(Author));
    return this.wantsJson ? this.json(page) : this.render(IndexView, { page });
  }

  async show(): Promise<Response> {
    const author = await this.find();
    return this.wantsJson ? this.json(author) : this.render(ShowView, { author });
  }

  async create(): Promise<Response> {
    const author = await this.prefill(Author.build());
    return this.render(CreateView, { author });
  }

  async save(): Promise<Response> {
    const author = await this.bind(Author.build());
    try {
      await this.service.save(author);
    } catch (error) {
      return this.reject(error, CreateView, { author });
    }
    if (this.wantsJson) return this.created(author);
    this.flash("default.created.message", author);
    return this.redirect({ action: "show", id: author.id });
  }

  async edit(): Promise<Response> {
    const author = await this.prefill(await this.find());
    return this.render(EditView, { author });
  }

  async update(): Promise<Response> {
    const author = await this.bind(await this.find());
    try {
      await this.service.save(author);
    } catch (error) {
      return this.reject(error, EditView, { author });
    }
    if (this.wantsJson) return this.json(author);
    this.flash("default.updated.message", author);
    return this.redirect({ action: "show", id: author.id });
  }

  async confirmDelete(): Promise<Response> {
    return this.render(DeleteView, { author: await this.find() });
  }

  async delete(): Promise<Response> {
    const author = await this.find();
    try {
      await this.service.delete(author);
    } catch (error) {
      return this.reject(error, DeleteView, { author });
    }
    if (this.wantsJson) return this.noContent();
    this.flash("default.deleted.message", author);
    return this.redirect({ action: "index" });
  }

  export(): Response {
    return this.csv(Author, this.listQuery(Author));
  }

  private async find(): Promise<Author> {
    return (await this.service.get(this.params.id)) ?? this.notFound(Author);
  }
}
