import { outbox } from "sangreal/testing";
import { expect, it } from "vitest";
import { InvoiceMailer } from "../../app/mailers/InvoiceMailer.js";
import { invoiceFixture } from "../fixtures/Invoice.js";

it("mails an invoice to its customer", async () => {
  const invoice = await invoiceFixture.create();
  await new InvoiceMailer().sent(invoice);
  expect(await outbox()).toMatchObject([{ to: [invoice.customer.email] }]);
});
