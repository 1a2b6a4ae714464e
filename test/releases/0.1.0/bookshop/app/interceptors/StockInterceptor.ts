import { Interceptor, type Match } from "sangreal/web";

export class StockInterceptor extends Interceptor {
  static match: Match = { controller: "book" };

  after(response: Response): void {
    response.headers.set("X-Stock-Action", this.actionName ?? "");
  }
}
