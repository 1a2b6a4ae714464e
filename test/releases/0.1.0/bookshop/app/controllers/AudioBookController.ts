import { Controller } from "sangreal/web";
import { AudioBook } from "../domain/AudioBook.js";
import { AudioBookService } from "../services/AudioBookService.js";
import CreateView from "../views/audioBook/create.js";
import DeleteView from "../views/audioBook/delete.js";
import EditView from "../views/audioBook/edit.js";
import IndexView from "../views/audioBook/index.js";
import ShowView from "../views/audioBook/show.js";

export class AudioBookController extends Controller {
  static resource = AudioBook;
  static allowedMethods = { save: "POST", update: "POST", delete: "POST" };

  private readonly service = new AudioBookService();

  async index(): Promise<Response> {
    const page = await this.service.list(this.listQuery(AudioBook));
    return this.wantsJson ? this.json(page) : this.render(IndexView, { page });
  }

  async show(): Promise<Response> {
    const audioBook = await this.find();
    return this.wantsJson ? this.json(audioBook) : this.render(ShowView, { audioBook });
  }

  async create(): Promise<Response> {
    const audioBook = await this.prefill(AudioBook.build());
    return this.render(CreateView, { audioBook });
  }

  async save(): Promise<Response> {
    const audioBook = await this.bind(AudioBook.build());
    try {
      await this.service.save(audioBook);
    } catch (error) {
      return this.reject(error, CreateView, { audioBook });
    }
    if (this.wantsJson) return this.created(audioBook);
    this.flash("default.created.message", audioBook);
    return this.redirect({ action: "show", id: audioBook.id });
  }

  async edit(): Promise<Response> {
    const audioBook = await this.prefill(await this.find());
    return this.render(EditView, { audioBook });
  }

  async update(): Promise<Response> {
    const audioBook = await this.bind(await this.find());
    try {
      await this.service.save(audioBook);
    } catch (error) {
      return this.reject(error, EditView, { audioBook });
    }
    if (this.wantsJson) return this.json(audioBook);
    this.flash("default.updated.message", audioBook);
    return this.redirect({ action: "show", id: audioBook.id });
  }

  async confirmDelete(): Promise<Response> {
    return this.render(DeleteView, { audioBook: await this.find() });
  }

  async delete(): Promise<Response> {
    const audioBook = await this.find();
    try {
      await this.service.delete(audioBook);
    } catch (error) {
      return this.reject(error, DeleteView, { audioBook });
    }
    if (this.wantsJson) return this.noContent();
    this.flash("default.deleted.message", audioBook);
    return this.redirect({ action: "index" });
  }

  export(): Response {
    return this.csv(AudioBook, this.listQuery(AudioBook));
  }

  async download(): Promise<Response> {
    return this.file(await this.find(), this.params.text("property"));
  }

  private async find(): Promise<AudioBook> {
    return (await this.service.get(this.params.id)) ?? this.notFound(AudioBook);
  }
}
