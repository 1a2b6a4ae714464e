import { Job } from "sangreal/jobs";
import { Invoice } from "../domain/Invoice.js";

/** None yet. They are stored as JSON, so pass a record's id: `{ invoiceId: number }`. */
export type FlagOverdueArguments = void;

/** It may run again after a failure or a crash, so running it twice must do no harm. */
export class FlagOverdueJob extends Job<FlagOverdueArguments> {
  static override cron = "0 2 * * *";
  static override timeZone = "UTC";

  async perform(): Promise<void> {
    const today = new Date().toISOString().slice(0, 10);
    for (const invoice of await Invoice.findAllBy({ status: "sent", due: { lessThan: today } })) {
      invoice.status = "overdue";
      await invoice.save();
    }
  }
}
