import type { Guard } from "sangreal/security";
import { Controller } from "sangreal/web";
import { Invoice } from "../domain/Invoice.js";
import IndexView from "../views/dashboard/index.js";

export class DashboardController extends Controller {
  static guard: Guard = { permissions: ["invoice:index"] };

  async index(): Promise<Response> {
    const unpaid = await Invoice.findAllBy(
      { status: { notEqual: "paid" } },
      { include: ["lines"] },
    );
    return this.render(IndexView, { unpaid });
  }
}
