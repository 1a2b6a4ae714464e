import { Service, type Id, type Page, type PageQuery } from "sangreal";
import { Review } from "../domain/Review.js";

/** Rules that reach beyond one record belong here. Each async method is a transaction. */
export class ReviewService extends Service {
  list(query: PageQuery<Review>): Promise<Page<Review>> {
    return Review.page({ ...query, include: ["book"] });
  }

  get(id: Id | undefined): Promise<Review | null> {
    return Review.get(id, { include: ["book"] });
  }

  async save(review: Review): Promise<Review> {
    return review.save();
  }

  async delete(review: Review): Promise<void> {
    return review.delete();
  }
}
