import { Decimal } from "sangreal";
import { url } from "sangreal/views";
import type { Invoice } from "../../domain/Invoice.js";
import { PageHeader } from "../components/PageHeader.js";
import { Layout } from "../layouts/Layout.js";

const TILES = { draft: "Not yet sent", sent: "Awaiting payment", overdue: "Overdue" };

export default function IndexView({ unpaid }: { unpaid: Invoice[] }) {
  const sumOf = (status: string) =>
    Decimal.sum(unpaid.filter((each) => each.status === status).map((each) => each.total));
  return (
    <Layout title="Dashboard">
      <PageHeader title="Dashboard" />
      <div class="tiles">
        {Object.entries(TILES).map(([status, label]) => (
          <a class="card tile" href={url({ controller: "invoice", query: { status } })}>
            {label} <strong>{Decimal.round(sumOf(status), 2)}</strong>
          </a>
        ))}
      </div>
    </Layout>
  );
}
