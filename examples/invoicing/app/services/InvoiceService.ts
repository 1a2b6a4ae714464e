import { Service, type Id, type Page, type PageQuery } from "sangreal";
import { Invoice } from "../domain/Invoice.js";
import { InvoiceMailer } from "../mailers/InvoiceMailer.js";

/** Rules that reach beyond one record belong here. Each async method is a transaction. */
export class InvoiceService extends Service {
  list(query: PageQuery<Invoice>): Promise<Page<Invoice>> {
    return Invoice.page({ ...query, include: ["customer", "company"] });
  }

  get(id: Id | undefined): Promise<Invoice | null> {
    return Invoice.get(id, { include: ["customer", "company"] });
  }

  async save(invoice: Invoice): Promise<Invoice> {
    return invoice.save();
  }

  async send(invoice: Invoice): Promise<void> {
    if (invoice.status === "draft") invoice.status = "sent";
    await invoice.save();
    await new InvoiceMailer().sent(invoice);
  }

  async delete(invoice: Invoice): Promise<void> {
    return invoice.delete();
  }
}
