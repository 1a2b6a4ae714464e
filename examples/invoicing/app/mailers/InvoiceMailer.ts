import { Mailer } from "sangreal/mail";
import type { Invoice } from "../domain/Invoice.js";
import SentView from "../views/invoiceMailer/sent.js";

export class InvoiceMailer extends Mailer {
  sent(invoice: Invoice): Promise<void> {
    const to = { name: invoice.customer.name, address: invoice.customer.email };
    const subject = `Invoice ${invoice.number} from ${invoice.company.name}`;
    return this.send({ to, subject, view: SentView, props: { invoice } });
  }
}
