import { load } from "sangreal";
import type { Invoice } from "../../domain/Invoice.js";
import { Value } from "../components/Value.js";

export default async function SentView({ invoice }: { invoice: Invoice }) {
  await load(invoice, "lines");
  return (
    <html>
      <body style="font-family: system-ui, sans-serif; line-height: 1.5">
        <h1>Invoice {invoice.number}</h1>
        {invoice.lines.map((line) => (
          <p>
            {line.quantity} × {line.description}: <Value record={line} name="amount" />
          </p>
        ))}
        <p>
          Please pay <Value record={invoice} name="total" /> by{" "}
          <Value record={invoice} name="due" />.
        </p>
      </body>
    </html>
  );
}
