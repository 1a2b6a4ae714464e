import { applyToSelection, Controller, importCsv, listUrl, historyOf } from "sangreal/web";
import { Invoice } from "../domain/Invoice.js";
import { InvoiceService } from "../services/InvoiceService.js";
import { SelectionPage } from "../views/components/SelectionPage.js";
import CreateView from "../views/invoice/create.js";
import DeleteView from "../views/invoice/delete.js";
import EditView from "../views/invoice/edit.js";
import HistoryView from "../views/invoice/history.js";
import ImportView from "../views/invoice/import.js";
import IndexView from "../views/invoice/index.js";
import ShowView from "../views/invoice/show.js";

export class InvoiceController extends Controller {
  static resource = Invoice;
  static allowedMethods = {
    save: "POST",
    update: "POST",
    delete: "POST",
    reorder: "POST",
    send: "POST",
    markPaid: "POST",
  };

  private readonly service = new InvoiceService();

  async index(): Promise<Response> {
    const page = await this.service.list(this.listQuery(Invoice, { capped: true }));
    return this.wantsJson ? this.json(page) : this.render(IndexView, { page });
  }

  async show(): Promise<Response> {
    const invoice = await this.find();
    return this.wantsJson ? this.json(invoice) : this.render(ShowView, { invoice });
  }

  async create(): Promise<Response> {
    const invoice = await this.prefill(Invoice.build());
    return this.render(CreateView, { invoice });
  }

  async save(): Promise<Response> {
    const invoice = await this.bind(Invoice.build());
    try {
      await this.service.save(invoice);
    } catch (error) {
      return this.reject(error, CreateView, { invoice });
    }
    if (this.wantsJson) return this.created(invoice);
    this.flash("default.created.message", invoice);
    return this.redirect({ action: "show", id: invoice.id });
  }

  async edit(): Promise<Response> {
    const invoice = await this.prefill(await this.find());
    return this.render(EditView, { invoice });
  }

  async update(): Promise<Response> {
    const invoice = await this.bind(await this.find());
    try {
      await this.service.save(invoice);
    } catch (error) {
      return this.reject(error, EditView, { invoice });
    }
    if (this.wantsJson) return this.json(invoice);
    this.flash("default.updated.message", invoice);
    return this.redirect({ action: "show", id: invoice.id });
  }

  async confirmDelete(): Promise<Response> {
    return this.render(DeleteView, { invoice: await this.find() });
  }

  async delete(): Promise<Response> {
    const invoice = await this.find();
    try {
      await this.service.delete(invoice);
    } catch (error) {
      return this.reject(error, DeleteView, { invoice });
    }
    if (this.wantsJson) return this.noContent();
    this.flash("default.deleted.message", invoice);
    return this.redirect(listUrl());
  }

  applyToSelected(): Promise<Response> {
    return applyToSelection(Invoice, (query) => this.service.list(query), SelectionPage);
  }

  export(): Response {
    return this.csv(Invoice, this.listQuery(Invoice));
  }

  async import(): Promise<Response> {
    const report = await importCsv(Invoice, (record) => this.service.save(record));
    if (this.wantsJson) return this.json(report);
    if (!report?.saved)
      return this.render(ImportView, { report }, report?.errors.length ? 422 : 200);
    this.flash("import.done", report.created, report.updated, report.unchanged);
    return this.redirect({ action: "index" });
  }

  async reorder(): Promise<Response> {
    const invoice = await this.find();
    await this.moveMember(invoice);
    return this.redirect({ action: "show", id: invoice.id, query: this.params.query });
  }

  async history(): Promise<Response> {
    const record = await this.find();
    const page = await historyOf(record);
    return this.wantsJson ? this.json(page) : this.render(HistoryView, { record, page });
  }

  async send(): Promise<Response> {
    const invoice = await this.find();
    await this.service.send(invoice);
    this.flash("invoice.sent.message", invoice.customer.email);
    return this.redirect({ action: "show", id: invoice.id });
  }

  async markPaid(): Promise<Response> {
    const invoice = await this.find();
    invoice.status = "paid";
    await this.service.save(invoice);
    return this.redirect(listUrl());
  }

  private async find(): Promise<Invoice> {
    return (await this.service.get(this.params.id)) ?? this.notFound(Invoice);
  }
}
