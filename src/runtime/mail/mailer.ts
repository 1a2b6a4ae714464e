import { randomUUID } from "node:crypto";
import { currentSite } from "../http/site.js";
import type { View } from "../routing/routes.js";
import { oneLine, toMailbox, toMailboxes, type Address } from "./addresses.js";
import { queueDelivery } from "./delivery.js";
import { addressesOf, type Message } from "./message.js";
import { renderParts } from "./render.js";
import { defaultSender } from "./settings.js";

/** What `Mailer.send` is given. */
export interface Mail<Props> {
  to: Address | readonly Address[];
  cc?: Address | readonly Address[];
  bcc?: Address | readonly Address[];
  replyTo?: Address | readonly Address[];
  /** `MAIL_FROM` by default. */
  from?: Address;
  /** A line break in it becomes a space. */
  subject: string;
  /** Gives the HTML part, from which the plain-text part is made. */
  view: View<Props>;
  props: Props;
}

/**
 * The parent of the classes in `app/mailers/`, which have a method for each kind of mail.
 *
 * @example
 * export class InvoiceMailer extends Mailer {
 *   sent(invoice: Invoice): Promise<void> {
 *     return this.send({ to: invoice.email, subject: "Your invoice", view: SentView, props: { invoice } });
 *   }
 * }
 */
export abstract class Mailer {
  /** Renders the mail now, and queues a job to deliver it, in the current transaction. */
  protected async send<Props>(mail: Mail<Props>): Promise<void> {
    const to = toMailboxes("to", mail.to);
    const cc = toMailboxes("cc", mail.cc);
    const bcc = toMailboxes("bcc", mail.bcc);
    const recipients = [...new Set(addressesOf([...to, ...cc, ...bcc]))];
    if (recipients.length === 0) throw new Error("A mail needs a recipient.");
    const message: Message = {
      version: 1,
      id: randomUUID(),
      date: new Date().toISOString(),
      from: mail.from ? toMailbox("from", mail.from) : defaultSender(currentSite().settings),
      to,
      cc,
      bcc,
      replyTo: toMailboxes("replyTo", mail.replyTo),
      subject: oneLine(mail.subject),
      ...(await renderParts(mail.view, mail.props)),
    };
    await queueDelivery({ message, recipients });
  }
}
