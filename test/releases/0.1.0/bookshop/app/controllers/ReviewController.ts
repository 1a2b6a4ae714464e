import { Controller } from "sangreal/web";
import { Review } from "../domain/Review.js";
import { ReviewService } from "../services/ReviewService.js";
import CreateView from "../views/review/create.js";
import DeleteView from "../views/review/delete.js";
import EditView from "../views/review/edit.js";
import IndexView from "../views/review/index.js";
import ShowView from "../views/review/show.js";

export class ReviewController extends Controller {
  static resource = Review;
  static allowedMethods = { save: "POST", update: "POST", delete: "POST" };

  private readonly service = new ReviewService();

  async index(): Promise<Response> {
    const page = await this.service.list(this.listQuery(Review));
    return this.wantsJson ? this.json(page) : this.render(IndexView, { page });
  }

  async show(): Promise<Response> {
    const review = await this.find();
    return this.wantsJson ? this.json(review) : this.render(ShowView, { review });
  }

  async create(): Promise<Response> {
    const review = await this.prefill(Review.build());
    return this.render(CreateView, { review });
  }

  async save(): Promise<Response> {
    const review = await this.bind(Review.build());
    try {
      await this.service.save(review);
    } catch (error) {
      return this.reject(error, CreateView, { review });
    }
    if (this.wantsJson) return this.created(review);
    this.flash("default.created.message", review);
    return this.redirect({ action: "show", id: review.id });
  }

  async edit(): Promise<Response> {
    const review = await this.prefill(await this.find());
    return this.render(EditView, { review });
  }

  async update(): Promise<Response> {
    const review = await this.bind(await this.find());
    try {
      await this.service.save(review);
    } catch (error) {
      return this.reject(error, EditView, { review });
    }
    if (this.wantsJson) return this.json(review);
    this.flash("default.updated.message", review);
    return this.redirect({ action: "show", id: review.id });
  }

  async confirmDelete(): Promise<Response> {
    return this.render(DeleteView, { review: await this.find() });
  }

  async delete(): Promise<Response> {
    const review = await this.find();
    try {
      await this.service.delete(review);
    } catch (error) {
      return this.reject(error, DeleteView, { review });
    }
    if (this.wantsJson) return this.noContent();
    this.flash("default.deleted.message", review);
    return this.redirect({ action: "index" });
  }

  export(): Response {
    return this.csv(Review, this.listQuery(Review));
  }

  private async find(): Promise<Review> {
    return (await this.service.get(this.params.id)) ?? this.notFound(Review);
  }
}
